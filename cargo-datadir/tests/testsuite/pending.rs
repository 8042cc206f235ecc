//! Tests of how pending changes are selected, kept and discarded, and of damaged ones.

use std::fs;

use crate::diff::assert_patch_equals_accept;
use crate::review::with_every_kind_of_change;
use crate::support::{Exits, Project};

#[test]
fn commands_suggest_a_review_if_nothing_is_pending() {
    let project = Project::with_test("");
    for command in ["accept", "reject", "diff"] {
        let output = project.tool(command).exits(0).prints("run `cargo datadir review` first");
        assert_eq!(output.stdout, "");
        (project.tool(&format!("{command} tests")).exits(2)).prints(
            "no change is pending at or below tests\nhelp: run `cargo datadir review` first",
        );
    }
    project.tool("review --pending").exits(0).prints("run `cargo datadir review` first");
    project.tool("review --pending --nextest").exits(2).prints("cannot be used with");
}

#[test]
fn reject_discards_the_selected_changes() {
    let project = with_every_kind_of_change();
    let before = project.contents("tests");
    project.tool("review").exits(1);
    project.tool("reject tests/t/text tests/t/none").exits(2).prints("at or below tests/t/none");
    project.tool("reject tests/t/text").exits(1).prints("2 rejected, 4 pending");
    project.tool("review --pending").exits(1).prints("[4/4]").never_prints("t::text");
    project.tool("reject").exits(0).prints("4 rejected, 0 pending");
    project.tool("accept").exits(0).prints("0 accepted");
    assert_eq!(project.contents("tests"), before);
}

#[test]
fn a_path_is_relative_to_the_working_dir_or_else_the_workspace_root() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) {
               for key in ["a", "b", "tests/t/f/a"] { d.golden(key).assert_text("new"); }
           }"#,
    );
    project.write("tests/t/f/a", "old");
    project.tool("review").exits(1);
    let mut accept = project.tool("accept tests/t/f/a tests/t/f/b");
    accept.current_dir(project.root.join("tests/t/f")).exits(1).prints("2 accepted, 1 pending");
    assert!(project.has("tests/t/f/tests/t/f/a") && project.has("tests/t/f/b"));
    assert_eq!(project.read("tests/t/f/a"), "old");
}

#[test]
fn an_existing_dir_never_refers_to_the_one_in_the_workspace_root() {
    let project = with_every_kind_of_change();
    project.write("other/tests/t/text/second.txt", "");
    project.tool("review").exits(1);
    let in_other = |arguments: &str| {
        let mut command = project.tool(arguments);
        command.current_dir(project.root.join("other"));
        command
    };
    for arguments in ["accept .", "reject .", "accept tests", "diff ./"] {
        in_other(arguments).exits(2).prints("no change is pending at or below");
    }
    in_other("accept tests/t/text/second.txt").exits(1).prints("1 accepted, 5 pending");
}

fn assert_kept_by(reviews: &[&str]) {
    let project = with_every_kind_of_change();
    project.tool("review").exits(1);
    for review in reviews {
        project.tool(review).exits(1).prints("the pending changes were kept").prints("6 pending");
    }
    project.tool("accept").exits(0).prints("6 accepted");
}

#[test]
fn a_review_that_runs_no_tests_discards_nothing() {
    assert_kept_by(&[
        "review -- -- --no-such-flag",
        "review -- --no-run",
        "review -- -- --list",
        "review -- no_such_test",
    ]);
}

#[test]
#[ignore = "needs cargo-nextest"]
fn a_review_that_runs_no_tests_under_nextest_discards_nothing() {
    assert_kept_by(&["review --nextest -- --no-run", "review --nextest -- no_such_test"]);
}

#[test]
fn a_damaged_change_is_an_error_until_the_next_review() {
    let project = with_every_kind_of_change();
    let before = project.contents("tests");
    project.tool("review").exits(1);
    let changes = fs::read_dir(project.review_dir().join("pending/changes")).unwrap();
    let mut files = changes.map(|entry| entry.unwrap().path());
    let file = files.find(|file| fs::read_to_string(file).unwrap().contains("second.txt")).unwrap();
    let good = fs::read_to_string(&file).unwrap();
    for damaged in [
        b"\xff".to_vec(),
        good[..good.len() - 3].into(),
        good.replace("write\t\n", "").into(),
        good.replace("write\t\n", "remove\t../same.txt\n").into(),
        good.replace("second.txt", "unwritten.txt").into(),
        good.replace("pending\t1", "pending\t3").into(),
    ] {
        fs::write(&file, damaged).unwrap();
        for command in ["accept", "reject", "diff", "review --pending"] {
            project.tool(command).exits(2).prints("is damaged, or was written by another version");
        }
    }
    project.tool("review").exits(1).prints("discarding 6 pending changes");

    // A truncated baseline must be an error. Otherwise, stale changes would go unnoticed.
    let baseline = project.review_dir().join("baseline");
    fs::write(&baseline, "datadir-baseline\t1\n").unwrap();
    project.tool("accept").exits(2).prints("baseline is damaged");
    assert_eq!(project.contents("tests"), before);
}

#[test]
fn a_file_and_its_enclosing_tree_can_be_accepted_in_either_order() {
    for first in ["tests/t/f/site/page", "tests/t/f"] {
        let project = Project::with_test(
            r#"#[datadir] #[test] fn f(d: DataDir, tmp: TmpPath) {
                   d.golden("site/page").assert_text("new\n");
                   tmp.write("page", "new\n");
                   tmp.write("other", "new\n");
                   d.golden("site").assert_tree(&tmp);
               }"#,
        );
        project.write("tests/t/f/site/page", "old\n");
        project.tool("review").exits(1).prints("2 pending");
        project.tool(&format!("accept {first}")).exits(i32::from(first != "tests/t/f"));
        project.tool("accept").exits(0);
        project.cargo("test").exits(0);
    }
}

#[test]
fn removing_a_whole_file_uses_format_version_2() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) {
               d.golden("stderr").empty_if_missing().assert_text("");
               d.golden("stdout").empty_if_missing().assert_text("new\n");
           }"#,
    );
    project.write("tests/t/f/stderr", "a warning\n");
    project.commit();
    project.tool("review").exits(1).prints("stderr (removed, from t::f)").prints("- a warning");
    let mut versions = Vec::new();
    for entry in fs::read_dir(project.review_dir().join("pending/changes")).unwrap() {
        let description = fs::read_to_string(entry.unwrap().path()).unwrap();
        versions.push(description.lines().next().unwrap().to_owned());
    }
    versions.sort();
    assert_eq!(versions, ["datadir-pending\t1", "datadir-pending\t2"]);
    assert_patch_equals_accept(&project);
    assert!(!project.has("tests/t/f/stderr"));

    project.write("tests/t/f/stderr", "a warning\n");
    project.tool("review").exits(1);
    project.tool("accept").exits(0).prints("Accepted tests/t/f/stderr (removed)");
}

#[test]
fn accept_warns_of_a_new_file_that_git_ignores() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) {
               for key in ["a.log", "b.log", "c.log", "d.txt"] { d.golden(key).assert_text("new"); }
           }"#,
    );
    project.write(".gitignore", "*.log");
    project.write("tests/t/f/d.txt", "old");
    project.commit();
    project.tool("review").exits(1);
    project.tool("accept tests/t/f/a.log").exits(1).prints("[ignored-by-git]").prints("1 accepted");

    project.write(".cargo/config.toml", "[env]\nDATADIR_STRICT = \"1\"");
    (project.tool("accept --force").exits(1))
        .prints("tests/t/f/b.log was not stored: t::f: Git ignores")
        .prints("1 accepted, 2 pending");
    assert!(!project.has("tests/t/f/b.log"));

    project.tool("accept").env("DATADIR_ALLOW", "nonsense").exits(2).prints("nonsense");
    let mut allowed = project.tool("accept");
    allowed.env("DATADIR_ALLOW", "ignored-by-git").exits(0).never_prints("Git ignores");
}
