//! Tests where a new golden file is created if the test has no directory of its own, as with `flat`
//! and in doctests.

use datadir_runtime::data_dir;

use super::comparison::{Call, Comparison, pending_files, review, update_twice};
use crate::support::*;

fn sandbox() -> Sandbox<Comparison> {
    Sandbox::running_with_arg(|comparison: Comparison| {
        comparison.run(data_dir!(golden = "tests/want", flat).golden("out"));
    })
}

#[test]
fn a_new_entry_is_created_at_the_top_level() {
    let sandbox = sandbox();
    for (call, file) in [(Call::Text, "tests/want/out"), (Call::Tree, "tests/want/out/a")] {
        sandbox.clear();
        sandbox.given(Comparison::new(call, "one")).fails().says("to create tests/want/out, run");
        let pending = format!("to be reviewed: {}\n", sandbox.join("tests/want/out").display());
        review(&sandbox, sandbox.command()).says(pending);
        assert_eq!(pending_files(&sandbox), ["one"]);
        update_twice(&sandbox);
        update_twice(sandbox.given(Comparison::new(call, "two")));
        assert_eq!(files(&sandbox), [file]);
        assert_eq!(sandbox.text(file), "two");
    }
}

#[test]
fn the_tests_own_dir_is_still_searched_first() {
    let sandbox = sandbox();
    let own = sandbox.put("tests/want/testsuite/golden/flat/sandbox/out", "old");
    let top = sandbox.put("tests/want/out", "top");
    update_twice(sandbox.given(Comparison::new(Call::Text, "new")));
    assert_eq!([read(own), read(top)], ["new", "top"]);
}

#[test]
#[cfg(unix)]
fn a_doctest_creates_new_entries_in_the_root() {
    let project = Project::new();
    let package = project.package("app", "");
    let doctest = |kind: &str, options: &str, key: &str| {
        let code =
            format!("datadir_runtime::data_dir!({options}).golden({key:?}).assert_text(\"a\");");
        format!("//! ```{kind}\n//! {code}\n//! ```\n")
    };
    let doctests = [
        doctest("", "", "stored"),
        doctest("", "", "merged"),
        doctest("standalone_crate", "", "alone"),
        doctest("standalone_crate", "", "main")
            .replace("//! d", "//! fn main() { d")
            .replace(";", "; }"),
        doctest("", "golden = \"tests/want\"", "apart"),
    ];
    package.put("src/lib.rs", doctests.concat());
    let stored = "data/doctest_bundle_2024/__doctest_0/main/stored";
    package.put(format!("tests/{stored}"), "a");

    project.cargo(&package, "test --doc").updating().passes();
    assert_eq!(
        files(&package.join("tests")),
        ["data/alone", stored, "data/main", "data/merged", "want/apart"]
    );
    project.cargo(&package, "test --doc").passes();
}
