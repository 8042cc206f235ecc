//! Tests that journals and pending changes written by version 0.1.0 can still be read. Never
//! regenerate these files.
//!
//! In `tests/released`, `workspace` is a package as it was before a review, and `review` is what
//! the review wrote. `outside-member` is a review of only `../m` in the workspace of `members.rs`.

use std::fs;
use std::path::Path;

use crate::members::with_an_outside_member;
use crate::support::{Exits, Project};

fn copy_released(dir: &str, to: &Path) {
    let from = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(dir);
    for entry in ignore::WalkBuilder::new(&from).standard_filters(false).build() {
        let source = entry.unwrap().into_path();
        let copy = to.join(source.strip_prefix(&from).unwrap());
        if source.is_dir() {
            fs::create_dir_all(copy).unwrap();
        } else {
            fs::copy(source, copy).unwrap();
        }
    }
}

fn reviewed_by_the_release() -> Project {
    let project = Project::empty();
    project.package("", "app", "");
    copy_released("workspace", &project.root);
    copy_released("review", &project.review_dir());
    project
}

#[test]
fn old_pending_changes_can_be_read_and_are_never_stale() {
    let project = reviewed_by_the_release();
    project.append("tests/t.rs", "// edited");
    project.write("tests/cases/a.in", "edited");
    project.tool("review --pending").exits(1).prints("+ 100% new").never_prints("stale");
    project.tool("diff").exits(0).prints("-old\n+100% new\n");
    project.tool("accept").exits(0).prints("4 accepted, 0 pending");
    assert_eq!(project.read("tests/t/text/100% out.txt"), "100% new\n");
    assert_eq!(project.read("tests/cases/a.out"), "A\n");
    assert_eq!(project.read("tests/t/text/reply"), "recorded\n");
    assert_eq!(project.read("tests/t/tree/site/sub/added"), "added\n");
    assert!(!project.has("tests/t/tree/site/removed") && project.has("tests/t/tree/site/skipped"));
}

#[test]
fn an_old_journal_can_be_read() {
    let project = reviewed_by_the_release();
    let table = "used   tests/cases/a.in
                 used   tests/t/text/100% out.txt
                 used   tests/t/tree/site/removed
                 used   tests/t/tree/site/skipped
                 unused tests/t/text/orphan";
    project.write_table_files(table);
    project.tool("unused --json --from").arg(project.review_dir()).exits(1).has_verdicts(table);
}

#[test]
fn a_change_from_an_outside_member_does_not_overwrite_a_file_of_the_same_name() {
    let project = with_an_outside_member();
    let manifest = project.read("../m/Cargo.toml");
    project.write("../m/Cargo.toml", manifest.replace(&format!("{}-m", project.name), "m"));
    copy_released("outside-member", &project.review_dir());
    project.tool("accept --force").exits(1).prints("outside the workspace root");
    assert_eq!(project.read("tests/t/f/out"), "old");

    let table = "used ../m/tests/t/f/out\nunknown tests/t/f/out: did not run";
    project.tool("unused --json --from").arg(project.review_dir()).exits(0).has_verdicts(table);
}
