//! Tests the patterns of `skip`, and compares their meaning with that of Git's ignore patterns.

use std::path::Path;

use datadir_runtime::{Copier, data_dir};

use crate::support::*;

fn copy_skipping(source: &Path, patterns: &[&str]) -> Result<Vec<String>, datadir_runtime::Error> {
    let dest = ScratchDir::new();
    let copier = patterns.iter().fold(Copier::new(source), Copier::skip);
    copier.copy_to(&*dest)?;
    Ok(files(&dest))
}

#[test]
fn the_last_pattern_that_matches_decides() {
    let source = ScratchDir::new();
    for name in ["a.log", "keep.log", "logs/keep.log"] {
        source.put(name, "");
    }
    let kept = |patterns| copy_skipping(&source, patterns).unwrap();
    assert_eq!(kept(&["*.log", "!keep.log"]), ["keep.log", "logs/keep.log"]);
    assert_eq!(kept(&["[^k]*.log"]), ["keep.log", "logs/keep.log"]);
    assert_eq!(kept(&["!keep.log", "*.log"]), [""; 0]);
    assert_eq!(kept(&["logs", "!logs/keep.log"]), ["a.log", "keep.log"]);
}

#[test]
fn a_file_included_by_a_negated_pattern_is_compared() {
    let sandbox = Sandbox::running_with_arg(|patterns: Vec<String>| {
        let golden = patterns
            .iter()
            .fold(data_dir!().golden("tree"), |golden, pattern| golden.skip(pattern));
        golden.assert_tree(sandbox_root().join("output"));
    });
    for patterns in [vec!["*.log".to_owned(), "!keep.log".to_owned()], vec!["[^k]*.log".to_owned()]]
    {
        sandbox.given(patterns);
        sandbox.put("tests/data/tree/keep.log", "stored");
        sandbox.root.put("output/other.log", "");
        sandbox.root.put("output/keep.log", "changed");
        sandbox.fails().says("keep.log").never_says("other.log");
        sandbox.root.put("output/keep.log", "stored");
        sandbox.passes();
    }
}

#[test]
fn syntax_that_is_not_supported_is_refused() {
    let source = ScratchDir::new();
    let mut rows = vec![
        ("[[:digit:]]", "use a range, such as `[0-9]`"),
        ("*.[^a[:space:]]", "use a range"),
        ("[z-a]", "a range ends before it starts"),
        ("[^]", "a `[` has no matching `]`"),
        ("a**", "single path component"),
        ("!", "must be a name"),
        (" ", "must be a name"),
    ];
    if cfg!(unix) {
        rows.extend([(r"[\]]", "put `]` first"), (r"a\", "the character that it escapes")]);
    }
    for (pattern, cause) in rows {
        let message = copy_skipping(&source, &[pattern]).unwrap_err().to_string();
        assert!(message.starts_with(&format!("cannot skip {pattern:?}: ")), "{message}");
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_pattern_is_never_a_comment() {
    let source = ScratchDir::new();
    source.put("#draft#", "");
    assert_eq!(copy_skipping(&source, &["#*#"]).unwrap(), [""; 0]);
}

#[cfg(unix)]
mod against_git {
    use std::process::Command;

    use super::*;

    const DIRS: [&str; 7] = ["", "a/", "a/a/", "a/b/", "b/", "b/a/b/", ".k/"];
    const FILE_NAMES: [&str; 11] =
        ["ab", "k", "k.log", "a.log", ".a", "!a", "^", "]", "-", "*", "a "];

    fn random_pattern(rng: &mut fastrand::Rng) -> String {
        const PIECES: [&str; 24] = [
            "a", "a", "b", "k", ".log", ".", "?", "*", "*", "*", "[ab]", "[^a]", "[!k]", "[a-c]",
            "[^a-j]", "[]a]", "[^]]", "[a-]", "[a^]", "[*]", r"\*", r"\!", r"\a", r"\ ",
        ];
        let mut names = Vec::new();
        for _ in 0..*rng.choice(&[1, 1, 1, 2, 2, 3]).unwrap() {
            let mut name = String::new();
            for _ in 0..rng.usize(1..=2) {
                name += rng.choice(PIECES).unwrap();
            }
            // In Git these never match, whereas datadir treats them as path components.
            if matches!(&*name, "." | "..") {
                name = "**".to_owned();
            }
            names.push(if rng.u8(..8) == 0 { "**".to_owned() } else { name });
        }
        let start = rng.choice(["", "", "", "/", "!", "!", "!/"]).unwrap();
        let end = rng.choice(["", "", "", "", "/", "  "]).unwrap();
        format!("{start}{}{end}", names.join("/"))
    }

    fn git(sandbox: &Sandbox) -> Command {
        let mut git = Command::new("git");
        sandbox.prepare(&mut git).env("XDG_CONFIG_HOME", &*sandbox.root);
        git.args(["--git-dir=repository", "--work-tree=package"]);
        git
    }

    #[test]
    fn skip_matches_the_same_files_as_gitignore() {
        let sandbox = Sandbox::new();
        for dir in DIRS {
            for name in FILE_NAMES {
                sandbox.put(format!("{dir}{name}"), "");
            }
        }
        let all = files(&sandbox);
        git(&sandbox).args(["init", "--quiet", "--template="]).passes();

        let mut rng = fastrand::Rng::with_seed(7);
        let mut partly_ignored = 0;
        for _ in 0..300 {
            let patterns: Vec<String> =
                (0..rng.usize(1..=4)).map(|_| random_pattern(&mut rng)).collect();
            let patterns: Vec<&str> = patterns.iter().map(String::as_str).collect();
            let kept = match copy_skipping(&sandbox, &patterns) {
                Ok(kept) => kept,
                Err(error) if error.to_string().contains("wildcards") => continue,
                Err(error) => panic!("{error}"),
            };

            sandbox.root.put("repository/info/exclude", patterns.join("\n"));
            let answer = git(&sandbox).args(["check-ignore", "--"]).args(&all).run_unchecked();
            assert_eq!(answer.stderr, "");
            let ignored: Vec<&str> = answer.stdout.lines().collect();
            let skipped: Vec<&String> = all.iter().filter(|file| !kept.contains(file)).collect();
            assert_eq!(skipped, ignored, "{patterns:?}");
            if !ignored.is_empty() && !kept.is_empty() {
                partly_ignored += 1;
            }
        }
        assert!(
            partly_ignored > 100,
            "only {partly_ignored} rounds ignored some files but not all"
        );
    }
}
