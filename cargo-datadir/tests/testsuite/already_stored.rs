//! Tests of pending changes that the checkout already contains, because `accept` was killed or the
//! user made the same edit by hand.

use std::fs;

use crate::review::with_every_kind_of_change;
use crate::support::{Exits, Project};

/// Runs `accept` and then restores the pending changes, which is the state that a killed `accept` leaves.
fn accept_but_keep_pending(project: &Project, arguments: &str, status: i32) {
    let descriptions = fs::read_dir(project.review_dir().join("pending/changes")).unwrap();
    let paths = descriptions.map(|entry| entry.unwrap().path());
    let saved: Vec<_> = paths.map(|path| (fs::read(&path).unwrap(), path)).collect();
    project.tool(arguments).exits(status);
    for (contents, path) in saved {
        fs::write(path, contents).unwrap();
    }
}

#[test]
fn every_kind_of_stored_change_counts_as_accepted() {
    let project = with_every_kind_of_change();
    project.append(
        "tests/t.rs",
        r#"#[datadir] #[test] fn removes(d: DataDir) { d.golden("out").empty_if_missing().assert_text(""); }"#,
    );
    project.write("tests/t/removes/out", "old");
    project.tool("review").exits(1).prints("7 pending");
    accept_but_keep_pending(&project, "accept", 0);
    let stored = project.contents("tests");
    // Nothing is written, so it does not matter that the changes are now stale.
    project.append("src/lib.rs", "// edited");

    assert_eq!(project.tool("diff").exits(0).never_prints("warning").stdout, "");
    accept_but_keep_pending(&project, "review --pending", 0);
    (project.tool("accept").exits(0))
        .prints("Accepted tests/t/tree/site (already stored)")
        .prints("7 accepted, 0 pending")
        .never_prints("saved as");
    assert_eq!(project.contents("tests"), stored);
    project.tool("accept").exits(0).prints("0 accepted, 0 pending");
}

#[test]
fn review_shows_only_the_changes_that_are_not_stored() {
    let project = with_every_kind_of_change();
    project.tool("review").exits(1);
    project.write("tests/t/text/second.txt", "another\n");
    (project.tool("review --pending").exits(1))
        .prints("Accepted tests/t/text/second.txt (already stored)")
        .prints("[5/5]")
        .prints("1 accepted, 0 rejected, 5 pending");
}

#[test]
fn an_entry_that_only_resembles_the_change_stays_pending() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir, tmp: TmpPath) {
               d.golden("same-size").assert_text("new");
               d.golden("now-a-dir").empty_if_missing().assert_text("");
               tmp.write("a", "new");
               tmp.write("b", "new");
               d.golden("half-stored").assert_tree(&tmp);
               d.golden("deleted-tree").assert_tree(&tmp);
           }"#,
    );
    for file in ["same-size", "now-a-dir", "half-stored/a", "half-stored/b", "deleted-tree/c"] {
        project.write(format!("tests/t/f/{file}"), "old");
    }
    project.write("tests/t/f/deleted-tree/a", "new");
    project.write("tests/t/f/deleted-tree/b", "new");
    project.tool("review").exits(1).prints("4 pending");

    project.write("tests/t/f/same-size", "now");
    fs::remove_file(project.root.join("tests/t/f/now-a-dir")).unwrap();
    project.write("tests/t/f/now-a-dir/file", "");
    project.write("tests/t/f/half-stored/a", "new");
    fs::remove_dir_all(project.root.join("tests/t/f/deleted-tree")).unwrap();
    let before = project.contents("tests");
    project.tool("accept --force").exits(1).prints("0 accepted, 4 pending");
    assert_eq!(project.contents("tests"), before);
}
