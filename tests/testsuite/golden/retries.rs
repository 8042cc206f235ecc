//! Tests updates and reviews when nextest retries a test.

use std::env;
use std::process::Command;

use datadir_runtime::{data_dir, tmp_path};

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

#[test]
fn a_retry_does_not_replace_what_another_test_relies_on() {
    let sandbox = Sandbox::running_with_arg(|outputs: Outputs| compare(&outputs));
    let attempt = |test: &str, number: &str, text: &str| -> Command {
        let mut command = sandbox.given(outputs(&[("shared", text)])).command();
        command.updating().env("DATADIR_RUN_ID", "one run").env("NEXTEST_RUN_ID", "one run");
        command.env("NEXTEST_BINARY_ID", "t").env("NEXTEST_TEST_NAME", test);
        command.env("NEXTEST_ATTEMPT", number);
        command
    };
    attempt("a", "1", "first").passes();
    attempt("a", "2", "second").passes();
    attempt("b", "1", "second").passes();
    attempt("a", "3", "third").fails().says("expected different content");
    attempt("b", "2", "third").fails().says("expected different content");
    assert_eq!(sandbox.text("want/shared"), "second");
}
