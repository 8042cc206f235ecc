//! Tests of the output, and of the conventions that the command shares with Cargo.

use std::path::Path;
use std::{env, io};

use super::beside_a_finished_test;
use crate::support::{CARGO_DATADIR, Exits, Project};

fn with_findings() -> Project {
    let project = beside_a_finished_test("#[datadir] #[test] fn g(d: DataDir) {}");
    project.journal("passed t::f input:in=tests/t/f/in");
    for file in [
        "t/f/in",
        "t/f/x",
        "t/f/y",
        "t/g/a",
        "t/g/b",
        "t/old/a",
        "t/old/deep/b",
        "t/one/a",
        "data/in",
        "data/z",
    ] {
        project.write(format!("tests/{file}"), "123");
    }
    project
}

#[test]
fn a_dir_with_one_reason_is_one_line() {
    let output = with_findings().unused("").exits(1);
    assert_eq!(
        output.stdout,
        "unknown tests/t/g/ (2 files, 6 B): it belongs to t::g, which did not run\n\
         unused  tests/data/in (3 B): it is shadowed by tests/t/f/in\n\
         unused  tests/data/z (3 B): no test requests it\n\
         unused  tests/t/f/x (3 B): no test requests it\n\
         unused  tests/t/f/y (3 B): no test requests it\n\
         unused  tests/t/old/ (2 files, 6 B): no test is named `old`, and nothing in that directory is used\n\
         unused  tests/t/one/a (3 B): no test is named `one`, and nothing in that directory is used\n"
    );
    assert_eq!(
        output.stderr,
        "     Summary 10 data files: 1 used, 7 unused (21 B), 2 unknown (6 B)\n"
    );
}

#[test]
fn a_line_names_the_innermost_dir_that_contains_its_files() {
    let project = beside_a_finished_test("");
    project.journal("passed t::f");
    project.write("tests/t/old/a", "");
    project.write("tests/t/old/b", "");
    project.unused("").exits(1).prints("unused  tests/t/old/ (2 files");
}

#[test]
fn paths_are_taken_from_the_working_directory_and_shown_from_the_workspace() {
    let project = with_findings();
    let expected = project.unused("").exits(1).stdout;
    for (dir, arguments) in [
        ("tests/t", "unused --from ../../../journals"),
        ("..", "unused --from journals --manifest-path workspace/Cargo.toml"),
    ] {
        assert_eq!(
            project.tool(arguments).current_dir(project.root.join(dir)).exits(1).stdout,
            expected
        );
    }
}

#[test]
fn color_follows_the_option_and_the_environment() {
    let project = with_findings();
    for (option, variables, has_color) in [
        ("", &[][..], false),
        ("--color always", &[("NO_COLOR", "1")], true),
        ("", &[("CARGO_TERM_COLOR", "always")], true),
        ("--color never", &[("CARGO_TERM_COLOR", "always"), ("CLICOLOR_FORCE", "1")], false),
        ("", &[("CLICOLOR_FORCE", "1")], true),
        ("", &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")], false),
    ] {
        let output = project.unused(option).envs(variables.iter().copied()).exits(1);
        let found = [output.stdout, output.stderr].map(|text| text.contains('\x1b'));
        assert_eq!(found, [has_color; 2], "{option} {variables:?}");
    }
}

#[test]
fn a_closed_pipe_is_not_an_error() {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let project = with_findings();
    project.unused("").stdout(writer.try_clone().unwrap()).exits(1).prints("Summary");
    project.unused("--json").stdout(writer.try_clone().unwrap()).stderr(writer).exits(1);
}

#[test]
fn cargo_finds_the_subcommand_and_every_help_page_has_examples() {
    let project = Project::empty();
    let mut path = vec![Path::new(CARGO_DATADIR).parent().unwrap().to_owned()];
    path.extend(env::split_paths(&env::var_os("PATH").unwrap()));
    let version = concat!("cargo-datadir ", env!("CARGO_PKG_VERSION"));
    let mut cargo = project.cargo("datadir --version");
    // Change `CARGO_HOME`, because Cargo would prefer a copy of the command that is installed
    // there.
    cargo
        .env("PATH", env::join_paths(path).unwrap())
        .env("CARGO_HOME", &project.root)
        .exits(0)
        .prints(version);
    project
        .command(CARGO_DATADIR, "--help")
        .exits(0)
        .prints("Usage: cargo datadir")
        .prints("Examples:");
    for command in ["review", "diff", "accept", "reject", "unused", "clean"] {
        let example = format!("Examples:\n  cargo datadir {command}");
        project.tool(&format!("{command} --help")).exits(0).prints(&example);
    }
}
