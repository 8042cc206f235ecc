//! Property tests, with fixed seeds, which check that an update never changes an input and never
//! weakens a pattern.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, panic};

use crate::support::*;
use datadir_runtime::{DataDir, data_dir, tmp_path};
use fastrand::Rng;

const LEVELS: [&str; 5] = [
    "tests/testsuite/golden/update_properties/data",
    "tests/testsuite/golden/update_properties",
    "tests/data/testsuite/golden/update_properties/data",
    "tests/data/testsuite/golden/update_properties",
    "tests/data",
];
const FILES: [&str; 5] = ["a", "b", "p/a", "p/q/a", "r/a"];
const DIRS: [&str; 3] = ["p", "p/q", "r"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn data(copies: bool) -> DataDir {
    if copies { data_dir!(copy = "once") } else { data_dir!() }
}

/// Makes random requests and prints their sources, then compares output that depends on all of
/// them.
fn request_and_compare(seed: u64) {
    let random = &mut Rng::with_seed(seed);
    let copies = random.bool();
    let tmp = tmp_path!(scoped);
    let datadir = data(copies);
    let mut sources = Vec::new();
    let mut copy = None;
    for number in 0..random.usize(..3) {
        // The normal run makes only the requests that were possible during the update.
        let is_possible = |is_there: bool| {
            let note = sandbox_root().join(format!("request-{seed}-{number}"));
            if is_there && is_update() {
                fs::write(&note, "").unwrap();
            }
            note.exists()
        };
        let key = if random.bool() { pick(random, &FILES) } else { pick(random, &DIRS) };
        let plain = data(false);
        match random.u8(..6) {
            0 if is_possible(passes(|| drop(plain.dir()))) => {
                sources.push(plain.dir());
                copy = Some(datadir.dir().join(key));
            }
            1 if is_possible(plain.try_glob("*/a").is_ok()) => {
                datadir.glob("*/a");
                sources.extend(plain.glob("*/a"));
            }
            2.. if is_possible(plain.contains(key)) => {
                copy = Some(datadir.path(key));
                sources.push(plain.path(key));
            }
            _ => {}
        }
    }
    for source in &sources {
        println!("\ninput {}", source.display());
    }
    let contents: Vec<_> = sources.iter().map(|source| (source, fs::read(source).ok())).collect();
    let output = format!("{contents:?}");
    match (random.u8(..3), copy.filter(|copy| copies && copy.is_dir())) {
        (0, _) => datadir.golden(pick(random, &FILES)).assert_text(output),
        (1, Some(copy)) => {
            copy.put("out", output);
            datadir.golden(pick(random, &DIRS)).assert_tree(copy);
        }
        _ => {
            tmp.write(pick(random, &FILES), output);
            datadir.golden(pick(random, &DIRS)).assert_tree(&tmp);
        }
    }
}

/// Asserts that no input has changed, except for a golden entry stored inside an input directory.
fn assert_inputs_unchanged(
    package: &Path,
    update: &Output,
    before: &BTreeMap<PathBuf, Node>,
    seed: u64,
) {
    let in_package = |path: &str| Path::new(path).strip_prefix(package).unwrap().to_owned();
    let verb = if update.stderr.contains("datadir: created ") { "created" } else { "updated" };
    let notice = update.after(&format!("datadir: {verb} "));
    let entry = in_package(notice.split([';', ' ']).next().unwrap());

    let after = snapshot(package);
    let inputs = update.stdout.lines().filter_map(|line| line.strip_prefix("input "));
    for input in inputs.map(in_package) {
        let is_inside = entry.starts_with(&input) && entry != input;
        for path in before.keys().chain(after.keys()) {
            let touches_entry = path.starts_with(&entry) || entry.starts_with(path);
            if path.starts_with(&input) && !(is_inside && touches_entry) {
                assert_eq!(before.get(path), after.get(path), "seed {seed}: {path:?}");
            }
        }
    }
}

#[test]
fn no_update_changes_an_input_and_a_plain_run_passes_unless_it_was_refused() {
    let sandbox = Sandbox::running_with_arg(request_and_compare);
    let mut stored = 0;
    let mut refused = 0;
    let seeds: u64 = if cfg!(windows) { 60 } else { 300 };
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(!seed);
        sandbox.clear();
        for number in 0..random.usize(..10) {
            sandbox.join(pick(random, &LEVELS)).put(pick(random, &FILES), number.to_string());
        }
        let before = snapshot(&sandbox);
        let update = sandbox.given(seed).command().updating().run_unchecked();
        if !update.success {
            assert_eq!(snapshot(&sandbox), before, "seed {seed}");
            update.says("cannot update");
            refused += 1;
            continue;
        }
        assert_inputs_unchanged(&sandbox, &update, &before, seed);
        let plain = sandbox.command().run_unchecked();
        assert!(plain.success, "seed {seed}:\n{}\n{}", update.text(), plain.text());
        stored += 1;
    }
    assert!(refused * 20 > stored && stored > refused, "{stored} stored, {refused} refused");
}

const WORDS: [&str; 3] = ["a", "b", "ab"];
const PATTERNS: u64 = 1500;

/// Generates a pattern, output that matches it except for one changed literal line, and whether the
/// comparison is unordered.
fn changed_output(seed: u64) -> (Vec<String>, String, bool) {
    let random = &mut Rng::with_seed(seed);
    let mut pattern: Vec<&str> = (0..random.usize(..9))
        .map(|_| pick(random, &["a", "b", "ab", "a", "b", "...", "a[..]", "[..]b", "[..]"]))
        .collect();
    let changed = random.usize(..=pattern.len());
    pattern.insert(changed, pick(random, &WORDS));
    let mut lines = Vec::new();
    for (index, line) in pattern.iter().enumerate() {
        match *line {
            "..." => lines.extend((0..random.usize(..4)).map(|_| pick(random, &WORDS).to_owned())),
            _ if index == changed => lines.push(pick(random, &["a", "b", "ab", "c"]).to_owned()),
            _ => lines.push(line.replace("[..]", pick(random, &["", "a", "b"]))),
        }
    }
    let unordered = seed.is_multiple_of(3);
    if unordered {
        random.shuffle(&mut lines);
    }
    (pattern.into_iter().map(Into::into).collect(), lines.join("\n") + "\n", unordered)
}

#[test]
fn one_changed_line_of_output_changes_one_literal_line_of_a_pattern() {
    let sandbox = Sandbox::running(|| {
        panic::set_hook(Box::new(|_| ()));
        for seed in 0..PATTERNS {
            let (_, output, unordered) = changed_output(seed);
            let golden = data_dir!().golden(seed.to_string());
            let golden = if unordered { golden.unordered() } else { golden };
            if let Err(payload) =
                panic::catch_unwind(panic::AssertUnwindSafe(|| golden.assert_matches(output)))
            {
                let diff = payload.downcast::<String>().unwrap();
                let count = |sign| diff.lines().filter(|line| line.get(6..9) == Some(sign)).count();
                println!("\nfails {seed} {} {}", count(" - "), count(" + "));
            }
        }
    });
    let path = |seed| sandbox.join(format!("tests/data/{seed}"));
    for seed in 0..PATTERNS {
        sandbox.put(path(seed), changed_output(seed).0.join("\n") + "\n");
    }
    let plain = sandbox.passes().stdout;
    sandbox.command().updating().passes().never_says("fails");
    sandbox.passes().never_says("fails");

    for seed in 0..PATTERNS {
        let (old, output, unordered) = changed_output(seed);
        let new: Vec<String> = read(path(seed)).lines().map(Into::into).collect();
        let context = format!("seed {seed}: {old:?} with {output:?} gave {new:?}");
        if !plain.contains(&format!("\nfails {seed} ")) {
            assert_eq!(old, new, "{context}");
            continue;
        }
        assert!(plain.contains(&format!("\nfails {seed} 1 1\n")), "{context}");
        // In an unordered comparison, the new line may be added at the end.
        let rest = |lines: &[String], index| [&lines[..index], &lines[index + 1..]].concat();
        let is_the_change = |&index: &usize| {
            (rest(&old, index) == rest(&new, index)
                || (unordered && rest(&old, index) == new[..new.len() - 1]))
                && WORDS.contains(&old[index].as_str())
        };
        assert!(old != new, "{context}");
        assert!(old.len() == new.len(), "{context}");
        assert!((0..old.len()).any(|index| is_the_change(&index)), "{context}");
    }
    let failures = plain.matches("fails ").count() as u64;
    assert!(failures > PATTERNS / 3 && failures < PATTERNS, "{failures}");
}
