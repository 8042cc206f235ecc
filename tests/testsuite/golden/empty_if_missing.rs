//! Tests the `empty_if_missing` option.

use datadir_runtime::{Case, DataDir, data_dir, datadir};

use super::comparison::{Call, Comparison, FILE, Setting, pending_files, review, update_twice};
use crate::support::*;

const CALLS: [Call; 3] = [Call::Text, Call::Bytes, Call::Matches];
const OWN_FILE: &str = "tests/data/testsuite/golden/empty_if_missing/sandbox/expected";

fn sandbox() -> Sandbox<Vec<Comparison>> {
    Sandbox::running_with_arg(|comparisons: Vec<Comparison>| {
        for comparison in comparisons {
            comparison.run(data_dir!().golden("expected"));
        }
    })
}

fn of(call: Call, actual: &str) -> Comparison {
    Comparison::new(call, actual).with(&[Setting::EmptyIfMissing])
}

#[test]
fn empty_output_neither_needs_nor_creates_a_file() {
    let sandbox = sandbox();
    let exact = of(Call::Text, "").with(&[Setting::Exact]);
    let blank = of(Call::Matches, " \n").with(&[Setting::TrimLineEnds]);
    for comparison in CALLS.map(|call| of(call, "")).into_iter().chain([exact, blank]) {
        sandbox.given([comparison]);
        sandbox.unchanged_by(|| sandbox.updates()).never_says("datadir:");
        review(&sandbox, sandbox.command()).expect_success(true).never_says("datadir:");
    }
}

#[test]
fn nonempty_output_fails_until_it_is_stored() {
    let sandbox = sandbox();
    for call in CALLS {
        sandbox.clear();
        sandbox.given([of(call, "oops")]);
        sandbox.fails().says("stands for empty output").says("oops").says("to create ");
        review(&sandbox, sandbox.command()).says("to be reviewed");
        assert_eq!(pending_files(&sandbox), ["oops"]);
        update_twice(&sandbox).says("datadir: created");
        assert_eq!(sandbox.text(OWN_FILE), "oops");
    }
}

#[test]
fn an_update_removes_the_file_when_the_output_becomes_empty() {
    let sandbox = sandbox();
    let blank = of(Call::Text, "\n").with(&[Setting::TrimLineEnds]);
    for comparison in CALLS.map(|call| of(call, "")).into_iter().chain([blank]) {
        // If this file is used as a pattern, its `...` line still matches empty output.
        let file = sandbox.put(OWN_FILE, "oops\n...\n");
        sandbox.given([comparison]).fails().says("the output differs");
        review(&sandbox, sandbox.command()).expect_success(true).says("to be reviewed");
        assert!(pending_files(&sandbox).is_empty());

        let output = update_twice(&sandbox).says(format!("datadir: removed {}", file.display()));
        assert!(files(&sandbox).is_empty() && file.parent().unwrap().is_dir());
        assert!(output.text().contains("the old version is saved as "));
    }
}

#[test]
fn the_removed_file_is_saved() {
    let sandbox = sandbox();
    sandbox.put(OWN_FILE, "oops");
    let output = sandbox.given([of(Call::Text, "")]).updates();
    assert_eq!(read(output.after("the old version is saved as ")), "oops");
}

#[test]
fn a_file_that_other_tests_could_find_is_emptied() {
    let sandbox = sandbox();
    for shared in [FILE, "tests/testsuite/golden/empty_if_missing/expected"] {
        sandbox.clear();
        sandbox.put(shared, "another test's input");
        update_twice(sandbox.given([of(Call::Text, "")])).says("datadir: updated");
        assert_eq!(sandbox.text(shared), "");
    }
}

#[datadir(each = "tests/testsuite/golden/empty_if_missing/**/*.in")]
#[test]
fn prints_nothing(case: Case, datadir: DataDir) {
    case.golden().with_extension("err").empty_if_missing().assert_text("");
    datadir.golden("common.err").empty_if_missing().assert_text("");
}

#[test]
fn a_file_next_to_a_case_within_a_search_dir_is_emptied() {
    const DATA: &str = "tests/testsuite/golden/empty_if_missing";
    let sandbox = Sandbox::new().with_copy_of(DATA);
    let data = sandbox.join(DATA);
    for file in ["top.err", "cases/a.err", "cases/common.err"] {
        data.put(file, "old");
    }
    sandbox.tests("prints_nothing::").updating().passes();
    assert_eq!(
        files(&data),
        ["cases/a.err", "cases/a.in", "cases/common.err", "top.err", "top.in"]
    );
    for file in ["top.err", "cases/a.err", "cases/common.err"] {
        assert_eq!(data.text(file), "", "{file}");
    }
}

#[datadir(each = "tests/testsuite/golden/empty_if_missing/*.in", golden = "want")]
#[test]
fn is_silent(case: Case, datadir: DataDir) {
    case.golden().with_extension("err").empty_if_missing().assert_text("");
    datadir.golden("common.err").empty_if_missing().assert_text("");
}

#[test]
fn a_file_outside_the_search_dirs_is_removed_if_it_belongs_to_one_case() {
    let sandbox = Sandbox::new().with_copy_of("tests/testsuite/golden/empty_if_missing");
    sandbox.put("want/top.err", "old");
    sandbox.put("want/common.err", "old");
    sandbox.tests("is_silent::").updating().passes();
    assert_eq!(files(&sandbox.join("want")), ["common.err"]);
}

#[test]
fn a_file_that_hides_another_is_emptied() {
    let sandbox = sandbox();
    sandbox.put(FILE, "shared");
    for call in CALLS {
        sandbox.put(OWN_FILE, "oops\n...\n");
        review(&sandbox, sandbox.given([of(call, "")]).command()).expect_success(true);
        assert_eq!(pending_files(&sandbox), [""]);
        update_twice(&sandbox).says("datadir: updated");
        assert_eq!([sandbox.text(OWN_FILE), sandbox.text(FILE)], ["", "shared"]);
    }
}

#[test]
fn one_run_cannot_expect_both_empty_and_nonempty_output() {
    let sandbox = sandbox();
    sandbox.given([of(Call::Text, ""), of(Call::Text, "oops")]);
    sandbox.refuses().says("expected different content");

    sandbox.put(OWN_FILE, "oops");
    review(&sandbox, sandbox.command()).says("expected different content");
    sandbox.given([of(Call::Text, "oops"), of(Call::Text, "")]);
    sandbox.refuses().says("expected different content");
}

#[test]
fn an_input_is_not_removed() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        datadir.read("expected");
        datadir.golden("expected").empty_if_missing().assert_text("");
    });
    sandbox.put(FILE, "input");
    sandbox.refuses().says("the test's input");
}

#[test]
fn other_calls_refuse_the_option() {
    let sandbox = sandbox();
    for call in Call::ALL.into_iter().filter(|call| !CALLS.contains(call)) {
        let refusal = format!("`.empty_if_missing` has no effect on `{}`", call.method());
        sandbox.given([of(call, "")]).refuses().says(refusal);
    }
}
