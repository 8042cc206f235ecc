//! Checks the messages that the topic pages quote against the output of a real crate's tests.

use super::excerpt;
use super::markdown::code_blocks;
use crate::support::*;

/// Returns the code block of `page` whose introductory sentence contains `words`.
fn block_after(page: &str, words: &str) -> String {
    let block = code_blocks(page).into_iter().find(|block| block.introduction.contains(words));
    block.unwrap_or_else(|| panic!("{page} has no code block after {words:?}")).code
}

#[test]
fn the_pages_quote_real_messages() {
    let project = Project::new();
    let package = project.package("app", "");
    package.put(
        "tests/cli.rs",
        r#"use datadir_runtime::{DataDir, TmpPath, datadir};

        #[datadir] #[test]
        fn parses(datadir: DataDir) { datadir.read("imput.txt"); }

        #[datadir] #[test]
        fn loads(datadir: DataDir) { assert_eq!(datadir.read("app.toml"), datadir.read("input.txt")); }

        #[datadir] #[test]
        fn greets(datadir: DataDir) { datadir.golden("greeting.txt").assert_text("Hello,\nworld  \n"); }

        #[datadir] #[test]
        fn saves(tmp: TmpPath) { assert!(tmp.write("etc/app.toml", "verbose = true").is_dir()); }

        #[datadir(copy)] #[test]
        fn edits(datadir: DataDir) {
            std::fs::write(&datadir["input.txt"], "edited").unwrap();
            assert!(datadir["input.txt"].is_file());
        }"#,
    );
    package.put("tests/data/input.txt", "shared\n");
    package.put("tests/cli/loads/app.toml", "");
    package.put("tests/cli/greets/greeting.txt", "Hello,\nworld\n");

    for (test, page, introduction) in [
        ("parses", "docs/lookup.md", "the message lists the directories"),
        ("loads", "docs/lookup.md", "The list looks like this"),
        ("greets", "docs/golden.md", "A mismatch looks like this"),
        ("saves", "docs/temporary-directories.md", "the test's output ends with its path"),
        ("edits", "docs/warnings.md", "A warning names the test"),
    ] {
        let output = project.cargo(&package, &format!("test --test cli {test}")).run_unchecked();
        let quote = block_after(page, introduction);
        excerpt::assert_matches(&format!("…\n{quote}…\n"), &output.text());
    }
}
