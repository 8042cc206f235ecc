//! Tests of invalid input. Each must print an error that names the cause, exit with status 2, print
//! no verdicts and delete nothing.

use std::path::Path;

use super::beside_a_finished_test;
use crate::support::{Exits, Project};

fn with_an_unused_file() -> Project {
    let project = beside_a_finished_test("");
    project.write("tests/data/old", "");
    project.journal("passed t::f");
    project.commit();
    project
}

#[track_caller]
fn assert_refused(project: &Project, command: &mut std::process::Command, cause: &str) {
    assert_eq!(command.exits(2).prints(cause).stdout, "");
    assert!(project.has("tests/data/old"));
}

#[test]
fn a_missing_workspace_is_an_error() {
    let project = Project::empty();
    for command in ["review", "diff", "accept", "reject", "unused", "clean"] {
        project.tool(command).exits(2).prints("error: could not find `Cargo.toml`");
    }
    project.tool("clean --manifest-path no/Cargo.toml").exits(2).prints("does not exist");
}

#[test]
fn a_damaged_journal_is_an_error() {
    let project = with_an_unused_file();
    let good = project.read("../journals/1.journal");
    for (text, cause) in [
        (
            "datadir-journal\t2\n".to_owned(),
            "it has version 2, but this cargo-datadir reads version 1",
        ),
        ("hello\n".to_owned(), "does not start with a journal header"),
        ("hello".to_owned(), "does not start with a journal header"),
        (
            good.replace("test\t0\t0", "test\t0\t7"),
            "line 3 is damaged: site 7 has not been defined",
        ),
        (good.replace("end\t0", "end\t7"), "line 4 is damaged: test 7 has not been defined"),
        (good.replace("passed", "pass"), "is not a known outcome"),
        (format!("{good}use\t0\tinput\ta\n"), "line 5 is damaged"),
        (format!("{good}use\t0\tlook\ta\tb\n"), "is not a known kind of use"),
        (format!("{good}use\t0\tinput\ta\tb%4\n"), "two hex digits"),
        (format!("{good}suite\t0\tf\tall\tb\n"), "is not a known option"),
        (format!("{good}{}\n", good.lines().nth(1).unwrap()), "site 0 is defined twice"),
        (format!("{good}{}\n", good.lines().nth(2).unwrap()), "test 0 is defined twice"),
    ] {
        project.write("../journals/2.journal", text);
        assert_refused(&project, &mut project.unused("--delete"), cause);
    }
    project.write("../journals/2.journal", b"datadir-journal\t1\n\xff\n");
    assert_refused(&project, &mut project.unused("--delete"), "2.journal: it is damaged");
}

#[test]
fn a_dir_without_journals_is_an_error() {
    let project = with_an_unused_file();
    project.write("../other/pending/a.journal", "");
    project.write("../other/notes.txt", "");
    assert_refused(
        &project,
        &mut project.unused("--delete --from ../other"),
        "no journals were found in ../other",
    );
    assert_refused(
        &project,
        &mut project.unused("--delete --from ../none"),
        "the journals in ../none",
    );
    assert_refused(&project, &mut project.unused("--delete -- --lib"), "cannot be used with");
}

#[test]
fn delete_without_git_is_an_error() {
    let project = with_an_unused_file();
    std::fs::rename(project.root.join(".git"), project.root.join("../away")).unwrap();
    assert_refused(&project, &mut project.unused("--delete"), "`--delete` needs a Git repository");
    assert_refused(
        &project,
        project.unused("--delete").env("PATH", toolchain()),
        "failed to run git",
    );
}

#[test]
fn missing_nextest_is_an_error() {
    let project = with_an_unused_file();
    for command in ["unused --nextest", "review --nextest"] {
        let mut command = project.tool(command);
        command.env("PATH", toolchain()).env("CARGO_HOME", project.root.join("../tmp"));
        assert_refused(&project, &mut command, "`--nextest` needs cargo-nextest");
    }
}

fn toolchain() -> &'static Path {
    Path::new(env!("CARGO")).parent().unwrap()
}

#[test]
fn an_incompatible_runtime_is_an_error() {
    let project = with_an_unused_file();
    let dependency = "[dev-dependencies]\ndatadir-runtime.path = \"../old\"";
    project.write("Cargo.toml", format!("[package]\nname = \"a\"\n{dependency}"));
    project.write("../old/src/lib.rs", "");
    project.write("../old/Cargo.toml", "[package]\nname = \"datadir-runtime\"\n");
    assert_refused(&project, &mut project.tool("unused --delete"), "is too old to write journals");
    project.append("../old/Cargo.toml", "metadata.datadir.journal = 2");
    assert_refused(&project, &mut project.tool("review"), "writes journals of version 2");
}

#[test]
fn an_invalid_keep_setting_is_an_error() {
    let project = with_an_unused_file();
    let manifest = project.read("Cargo.toml");
    for (setting, cause) in [
        ("kepe = [\"tests/data/old\"]", "unknown setting `kepe`"),
        ("keep = \"tests/data/old\"", "`keep` must be a list of strings"),
        ("keep = [\"tests/[\"]", "is not valid in a pattern"),
    ] {
        project.write("Cargo.toml", format!("{manifest}[package.metadata.datadir]\n{setting}"));
        assert_refused(&project, &mut project.unused("--delete"), cause);
    }
}

#[test]
fn invalid_rust_source_is_an_error() {
    let project = with_an_unused_file();
    project.write("src/lib.rs", "\nfn a() { \"old }");
    assert_refused(
        &project,
        &mut project.unused("--delete"),
        "lib.rs: it is not valid Rust near line 2",
    );
}
