//! Tests updates and reviews when nextest retries a test.

use std::env;
use std::process::Command;

use datadir_runtime::{DataDir, data_dir, datadir, tmp_path};

use super::comparison::{pending_files, review};
use crate::support::*;

/// The keys and outputs that one attempt compares. A key such as `tree/a` is a file in a tree.
type Outputs = Vec<(String, String)>;

fn outputs(pairs: &[(&str, &str)]) -> Outputs {
    pairs.iter().map(|&(key, text)| (key.to_owned(), text.to_owned())).collect()
}

fn compare(outputs: &Outputs) {
    let (datadir, tree) = (data_dir!(golden = "want", flat), tmp_path!());
    for (key, text) in outputs {
        match key.strip_prefix("tree/") {
            Some(name) => drop(tree.write(name, text)),
            None => datadir.golden(key).assert_matches(text),
        }
    }
    if !tree.names().is_empty() {
        datadir.golden("tree").assert_tree(&tree);
    }
}

/// Creates a sandbox whose child compares the first list of outputs and fails, then on its retry
/// compares the second list and passes.
fn flaky() -> Sandbox<[Outputs; 2]> {
    let sandbox = Sandbox::running_with_arg(|[first, second]: [Outputs; 2]| {
        let is_first = env::var("NEXTEST_ATTEMPT").unwrap() == "1";
        compare(if is_first { &first } else { &second });
        assert!(!is_first, "flaky");
    });
    sandbox.with_env("NEXTEST_RETRIES", "1");
    sandbox.under(Runner::Nextest)
}

fn stored(sandbox: &Sandbox<[Outputs; 2]>) -> Outputs {
    let want = sandbox.join("want");
    files(&want).into_iter().map(|file| (file.clone(), want.text(file))).collect()
}

#[test]
#[ignore = "needs cargo-nextest"]
fn a_retry_replaces_everything_that_the_failed_attempt_stored() {
    let sandbox = flaky();
    sandbox.put("want/log", "took [..] ms\nold\n");
    sandbox.put("want/same", "right");
    sandbox.put("want/tree/kept/a", "right");
    sandbox.given([
        outputs(&[
            ("log", "timeout\n"),
            ("same", "bad"),
            ("new", "bad"),
            ("only/once", "bad"),
            ("tree/kept", "bad"),
        ]),
        outputs(&[
            ("log", "took 3 ms\nnew\n"),
            ("same", "right"),
            ("new", "good"),
            ("tree/kept/a", "right"),
        ]),
    ]);

    review(&sandbox, sandbox.capturing()).expect_success(true);
    assert_eq!(pending_files(&sandbox), ["took [..] ms\nnew\n", "good"]);
    assert_eq!(sandbox.root.join("tmp/journal/pending/changes").names().len(), 2);

    sandbox.capturing().updating().passes().says("reverted the change that attempt 1 made");
    let expected = [
        ("log", "took [..] ms\nnew\n"),
        ("new", "good"),
        ("same", "right"),
        ("tree/kept/a", "right"),
    ];
    assert_eq!(stored(&sandbox), outputs(&expected));
    assert!(!sandbox.join("want/only").exists());
}

/// A sandbox whose child compares its outputs. [`attempt`] makes each child look like a nextest test.
fn one_run() -> Sandbox<Outputs> {
    Sandbox::running_with_arg(|outputs: Outputs| compare(&outputs))
}

fn attempt(mut command: Command, test: &str, number: u32) -> Command {
    command.updating();
    command.env("DATADIR_RUN_ID", "one run").env("NEXTEST_RUN_ID", "one run");
    command.env("NEXTEST_BINARY_ID", "t").env("NEXTEST_TEST_NAME", test);
    command.env("NEXTEST_ATTEMPT", number.to_string()).env("NEXTEST_TOTAL_ATTEMPTS", "3");
    command
}

fn storing(sandbox: &Sandbox<Outputs>, test: &str, number: u32, text: &str) -> Command {
    attempt(sandbox.given(outputs(&[("file", text)])).command(), test, number)
}

#[test]
fn a_retry_does_not_replace_what_another_test_relies_on() {
    let sandbox = one_run();
    storing(&sandbox, "a", 1, "first").passes();
    storing(&sandbox, "a", 2, "second").passes();
    storing(&sandbox, "b", 1, "second").passes();
    storing(&sandbox, "a", 3, "third").fails().says("expected different content");
    assert_eq!(sandbox.text("want/file"), "second");
}

#[test]
fn a_retry_that_compares_nothing_still_reverts_the_failed_attempt() {
    let sandbox = one_run();
    storing(&sandbox, "a", 1, "timeout").passes();
    attempt(sandbox.given(outputs(&[])).command(), "a", 2).passes();
    assert!(files(&sandbox).is_empty());
}

#[test]
fn a_retry_does_not_revert_an_edit_that_was_made_in_between() {
    let sandbox = one_run();
    sandbox.put("want/file", "old");
    storing(&sandbox, "a", 1, "bad").passes();
    sandbox.put("want/file", "edited by hand");
    let output = storing(&sandbox, "a", 2, "good").passes().never_says("reverted");
    assert_eq!(read(output.after("the old version is saved as ")), "edited by hand");
}

#[datadir(golden = "want", flat)]
#[test]
fn fails_after_storing(datadir: DataDir) {
    if let Some(text) = child_arg::<Option<String>>() {
        datadir.golden("file").assert_text(&text);
        assert_eq!(text, "good");
    }
}

#[test]
fn the_failed_attempts_of_two_tests_do_not_block_their_retries() {
    let sandbox = Sandbox::<Option<String>>::with_arg_type();
    let start = |test: &str, number: u32, text: &str| {
        let command = sandbox.given(text.to_owned()).tests("fails_after_storing");
        attempt(command, test, number).start()
    };
    for test in ["a", "b"] {
        start(test, 1, "bad").finish().expect_success(false);
    }
    start("a", 2, "good").passes();
    start("b", 2, "good").passes();
    assert_eq!(sandbox.text("want/file"), "good");
}
