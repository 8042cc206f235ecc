//! Tests that Git decides which files are ignored.

use super::beside_a_finished_test;
use crate::support::{Exits, Project};

const READS_INDEX: &str = "passed t::f input:index.lst=tests/data/index.lst";
const TRACKED: &str = "used     tests/data/index.lst
                       unknown  tests/data/listed.txt: tests/data/index.lst mentions it
                       unknown  tests/data/scripted.txt: tools/run.sh mentions it
                       unused   tests/data/old.lst
                       unlisted tests/data/untracked.lst
                       unlisted tests/data/untracked/deep/a.lst
                       unused   tests/data/untracked/deep/b.txt";

fn with_tracked_files_that_match_gitignore() -> Project {
    let project = beside_a_finished_test("");
    project.write("tests/data/index.lst", "listed.txt");
    project.write("tools/run.sh", "cat tests/data/scripted.txt");
    for name in ["listed.txt", "scripted.txt", "old.lst"] {
        project.write(format!("tests/data/{name}"), "");
    }
    project.commit();
    project.write(".gitignore", "*.lst\n/tools/\n");
    project.write("tools/untracked.sh", "cat tests/data/old.lst");
    project.write_table_files(TRACKED);
    project.journal(READS_INDEX);
    project
}

#[test]
fn a_tracked_file_is_never_ignored() {
    let project = with_tracked_files_that_match_gitignore();
    project.unused("--json --delete").exits(1).has_verdicts(TRACKED).prints("Deleted 1 file ");
    assert!(project.has("tests/data/listed.txt") && project.has("tests/data/scripted.txt"));
}

#[test]
fn pathspec_environment_variables_change_nothing() {
    let project = with_tracked_files_that_match_gitignore();
    // Put the workspace below the repository root, so that Git has to match paths against the
    // working directory.
    std::fs::remove_dir_all(project.root.join(".git")).unwrap();
    project.command("git", "init -q ..").exits(0);
    project.command("git", "add -f . :!*untracked*").exits(0);
    project.command("git", "-c user.name=a -c user.email=a@example.com commit -qm a").exits(0);
    let variables =
        ["LITERAL", "GLOB", "NOGLOB", "ICASE"].map(|kind| (format!("GIT_{kind}_PATHSPECS"), "1"));
    for variable in variables.clone() {
        project.unused("--json").envs([variable]).exits(1).has_verdicts(TRACKED);
    }
    let mut delete = project.unused("--json --delete");
    delete.envs(variables).exits(1).has_verdicts(TRACKED).prints("Deleted 1 file ");
}

#[test]
fn patterns_and_settings_mean_what_they_mean_to_git() {
    let project = beside_a_finished_test("");
    project.command("git", "init -q").exits(0);
    // Git has no `{a,b}` syntax.
    project.write(".gitignore", "*.{txt,md}\n");
    project.write("../excludes", "*.log\n");
    project.command("git", "config core.excludesFile ../excludes").exits(0);
    project.check("passed t::f", "unused tests/data/a.txt\nunlisted tests/data/a.log");
}

#[test]
fn a_nested_repository_has_its_own_rules() {
    let project = beside_a_finished_test("");
    project.commit();
    project.write("vendor/.gitignore", "ignored.sh\n");
    project.write("vendor/ignored.sh", "cat tests/data/a");
    project.write("vendor/kept.sh", "cat tests/data/b");
    project.command("git", "init -q vendor").exits(0);
    project.check("passed t::f", "unused tests/data/a\nunknown tests/data/b: vendor/kept.sh");
}

#[test]
fn a_workspace_in_an_ignored_dir_is_still_checked() {
    let project = beside_a_finished_test("");
    project.write("../.gitignore", "/workspace\n");
    project.command("git", "init -q ..").exits(0);
    project.check("passed t::f", "unused tests/data/a");
}

#[test]
fn an_ignored_input_still_protects_the_files_that_it_mentions() {
    let project = beside_a_finished_test("");
    project.write(".gitignore", "*.lst\n");
    project.write("tests/data/index.lst", "listed.txt");
    project.commit();
    project.check(READS_INDEX, "unknown tests/data/listed.txt: index.lst mentions it");
}

#[test]
fn nothing_is_ignored_if_git_fails() {
    let project = beside_a_finished_test("");
    project.write(".gitignore", "*.log\n");
    project.write(".git", "damaged");
    project.check("passed t::f", "unused tests/data/a.log").prints("failed to ask Git which files");
}
