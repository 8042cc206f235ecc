//! Property tests, with fixed seeds, for pattern matching and for updates.

use std::panic;

use crate::support::*;
use datadir_runtime::{Golden, data_dir};
use fastrand::Rng;

fn random_text(random: &mut Rng, pieces: &[&str], max_pieces: usize) -> String {
    (0..random.usize(..=max_pieces)).map(|_| *random.choice(pieces).unwrap()).collect()
}

/// The value of `[V]`. It looks like a wildcard, but must not act as one.
const VALUE: &str = "a[..]";

/// A reference matcher that follows the documented syntax and tries every possibility.
mod brute_force {
    fn line(pattern: &str, text: &str) -> bool {
        if let Some(rest) = pattern.strip_prefix("[..]") {
            return (0..=text.len()).any(|taken| line(rest, &text[taken..]));
        }
        let Some(first) = pattern.get(..1) else { return text.is_empty() };
        let tokens = [("[[]", "["), ("[.]", "."), ("[V]", super::VALUE), (first, first)];
        let (token, meaning) =
            tokens.into_iter().find(|(token, _)| pattern.starts_with(token)).unwrap();
        text.strip_prefix(meaning).is_some_and(|text| line(&pattern[token.len()..], text))
    }

    pub fn in_order(pattern: &[&str], lines: &[&str]) -> bool {
        match pattern {
            [] => lines.is_empty(),
            ["...", rest @ ..] => (0..=lines.len()).any(|taken| in_order(rest, &lines[taken..])),
            [first, rest @ ..] => {
                !lines.is_empty() && line(first, lines[0]) && in_order(rest, &lines[1..])
            }
        }
    }

    /// Returns `true` if any permutation of the lines matches.
    pub fn in_any_order(pattern: &[&str], lines: &mut [&str], fixed: usize) -> bool {
        in_order(pattern, lines)
            || (fixed..lines.len()).any(|other| {
                lines.swap(fixed, other);
                let found = in_any_order(pattern, lines, fixed + 1);
                lines.swap(fixed, other);
                found
            })
    }
}

fn random_pattern(random: &mut Rng, has_escapes: bool) -> Vec<String> {
    let pieces: &[&str] = if has_escapes {
        &["a", "[..]", "[..]", "[V]", "[[]", "[.]", "[", "."]
    } else {
        &["a", "b", "[..]"]
    };
    let mut pattern = Vec::new();
    for _ in 0..random.usize(..5) {
        let is_gap = random.u8(..4) == 0;
        pattern.push(if is_gap { "...".into() } else { random_text(random, pieces, 3) });
    }
    pattern
}

/// Generates lines that are mostly derived from the pattern, so that near matches are common.
fn lines_near(random: &mut Rng, pattern: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    for line in pattern {
        if line == "..." || random.u8(..10) == 0 {
            for _ in 0..random.usize(..2) {
                lines.push(random_text(random, &["a", "b"], 2));
            }
        } else {
            let filled = line.replace("[..]", &random_text(random, &["a", "b"], 2));
            let unescaped = filled.replace("[.]", ".").replace("[[]", "[");
            lines.push(unescaped.replace("[V]", if random.bool() { VALUE } else { "ab" }));
        }
    }
    if random.bool() {
        random.shuffle(&mut lines);
    }
    lines
}

#[test]
fn the_matcher_agrees_with_brute_force() {
    Sandbox::run(|| {
        panic::set_hook(Box::new(|info| {
            assert!(info.to_string().contains("the output differs"), "{info}")
        }));
        let mut verdicts = [[0; 2]; 2];
        for seed in 0..3000 {
            let random = &mut Rng::with_seed(seed);
            let pattern = random_pattern(random, seed % 3 == 0);
            let lines = lines_near(random, &pattern);
            let joined = |lines: &[String]| -> String {
                lines.iter().map(|line| format!("{line}\n")).collect()
            };
            package().put("tests/data/pattern", joined(&pattern));
            let golden = data_dir!().golden("pattern").var("V", VALUE);
            let [pattern_lines, mut text_lines] =
                [&pattern, &lines].map(|all| all.iter().map(String::as_str).collect::<Vec<_>>());
            let expected = [
                brute_force::in_order(&pattern_lines, &text_lines),
                brute_force::in_any_order(&pattern_lines, &mut text_lines, 0),
            ];
            for (kind, golden) in [golden.clone(), golden.unordered()].into_iter().enumerate() {
                let found = passes(|| golden.assert_matches(joined(&lines)));
                if found != expected[kind] {
                    println!(
                        "seed {seed}, kind {kind}: {pattern:?} against {lines:?} gave {found}"
                    );
                    std::process::exit(1);
                }
                verdicts[kind][usize::from(found)] += 1;
            }
        }
        drop(panic::take_hook());
        assert!(verdicts.iter().flatten().all(|&count| count > 300), "{verdicts:?}");
    });
}

#[test]
fn patterns_that_defeat_greedy_or_backtracking_matchers_work() {
    Sandbox::run(|| {
        let matches = |pattern: &str, text: &str, finish: fn(Golden) -> Golden| {
            package().put("tests/data/pattern", pattern);
            passes(|| finish(data_dir!().golden("pattern")).assert_matches(text))
        };
        // The first position that matches is not the right one.
        assert!(matches("...\na\nb\n", "a\nc\na\nb\n", |golden| golden));
        assert!(matches("[..]\na[..]\nab[..]\n", "abc\nad\ne\n", Golden::unordered));
        // A backtracking matcher would take exponential time on these.
        let wildcards = "a[..]".repeat(40);
        let line = "a".repeat(5000);
        assert!(matches(&wildcards, &line, |golden| golden));
        assert!(!matches(&format!("{wildcards}b[..]"), &line, |golden| golden));
        assert!(!matches(
            &format!("{}b\n...\n", "...\na\n".repeat(40)),
            &"a\n".repeat(5000),
            |golden| golden
        ));
        assert!(!matches(
            &format!("{}b[..]\n", "a[..]\n".repeat(40)),
            &"a\n".repeat(41),
            Golden::unordered
        ));
    });
}

const TRICKY_PIECES: [&str; 20] = [
    "a", "b", "é", " ", "\n", "\n", "\n", "\r", "\r\n", "...", "\n...\n", "[..]", "[", "]", "[.]",
    "[V]", "[TMP]", "\u{feff}", "\0", "x\ny",
];
const CALLS: usize = 4;
const SEEDS: u64 = 1200;

/// Generates the contents of the existing golden file, if there is one, and the output.
fn case(seed: u64) -> (Option<Vec<u8>>, String) {
    let random = &mut Rng::with_seed(seed);
    let old = random_text(random, &TRICKY_PIECES, 10);
    let output = random_text(random, &TRICKY_PIECES, 10);
    let old = if random.bool() { old } else { format!("{output}{old}") };
    let earlier = match random.u8(..8) {
        0 => None,
        1 => Some((0..8).map(|_| random.u8(..)).collect()),
        2 => Some(format!("\u{feff}{old}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        3 => Some(old.replace('\n', "\r\n").into()),
        _ => Some(old.into()),
    };
    (earlier, output)
}

fn data() -> datadir_runtime::DataDir {
    data_dir!()
}

fn check(seed: u64, output: &str) {
    let golden = data().golden(seed.to_string());
    match seed as usize % CALLS {
        0 => golden.assert_text(output),
        1 => golden.assert_bytes(output),
        2 => golden.var("V", "x\ny").var("W", "]").assert_matches(output),
        _ => golden.var("V", "x\ny").unordered().assert_matches(output),
    }
}

#[test]
fn after_an_update_the_same_output_passes_and_another_fails() {
    let sandbox = Sandbox::running(|| {
        let mut changed = 0;
        for seed in 0..SEEDS {
            let output = case(seed).1;
            assert!(passes(|| check(seed, &output)), "seed {seed}");
            if !is_update() {
                // A wildcard from the old file that still matches is kept, and correctly accepts
                // other output too.
                let stored = data()
                    .read(seed.to_string())
                    .into_iter()
                    .filter(|&byte| byte != 0)
                    .collect::<Vec<_>>();
                let stored = String::from_utf8_lossy(&stored);
                if seed as usize % CALLS < 2 || !(stored.contains("[..]") || stored.contains("..."))
                {
                    assert!(!passes(|| check(seed, &format!("{output}!"))), "seed {seed}");
                    assert!(!passes(|| check(seed, &format!("!\n{output}"))), "seed {seed}");
                    changed += 1;
                }
            }
        }
        assert!(changed == 0 || changed > SEEDS * 2 / 3, "{changed}");
    });
    for seed in 0..SEEDS {
        if let (Some(earlier), _) = case(seed) {
            sandbox.put(format!("tests/data/{seed}"), earlier);
        }
    }
    sandbox.command().updating().passes();
    sandbox.passes();
}
