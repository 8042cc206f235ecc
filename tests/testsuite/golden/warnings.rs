//! Tests the warnings about golden files and recordings.

use std::process::Command;

use datadir_runtime::{Case, DataDir, data_dir, datadir, tmp_path};
use serde_json::json;

use super::comparison::{Call, Comparison, FILE, Setting, output_of, pending_files, review};
use crate::support::*;

under_both_runners!(
    a_known_failure_that_can_never_pass_warns,
    storing_an_absolute_path_warns,
    storing_a_file_that_git_ignores_warns,
    a_recording_that_git_ignores_warns,
    a_redact_path_that_matches_nothing_warns,
    updating_in_ci_warns,
);

/// Asserts that the warning is printed, fails the test with `DATADIR_STRICT`, and can be turned off
/// with `DATADIR_ALLOW`. `start` resets the package and returns a command that triggers the
/// warning. Returns the warning's line.
#[track_caller]
fn assert_warns<Arg>(sandbox: &Sandbox<Arg>, name: &str, start: impl Fn() -> Command) -> String {
    let mut strict = start();
    sandbox.unchanged_by(|| strict.env("DATADIR_STRICT", "1").fails()).says(format!("[{name}]"));
    start()
        .env("DATADIR_STRICT", "1")
        .env("DATADIR_ALLOW", name)
        .passes()
        .never_says("datadir: warning:");
    let line = start().passes().after("datadir: warning: ");
    assert!(line.starts_with("testsuite::golden::warnings::"), "{line}");
    assert!(line.ends_with(&format!(" [{name}]")), "{line}");
    slashed(&line)
}

#[track_caller]
fn assert_no_warning(command: &mut Command) {
    command.env("DATADIR_STRICT", "1").passes().never_says("datadir: warning:");
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Expecting {
    #[default]
    Text,
    NoOutput,
    Json,
    Transcript,
    Tree,
}

#[datadir(each = "tests/testsuite/golden/warnings/cases/*.in", xfail = "a.in")]
#[test]
fn known_failure(case: Case) {
    let golden = case.golden().with_extension("out");
    match child_arg() {
        Expecting::Text => golden.assert_text("wrong"),
        Expecting::NoOutput => golden.empty_if_missing().assert_text("wrong"),
        Expecting::Json => golden.assert_json("wrong"),
        Expecting::Transcript => golden.assert_output(&output_of(b"wrong", b"")),
        Expecting::Tree => golden.assert_tree(tmp_path!()),
    }
}

fn a_known_failure_that_can_never_pass_warns(runner: Runner) {
    const CASES: &str = "tests/testsuite/golden/warnings/cases";
    let sandbox = Sandbox::<Expecting>::with_arg_type().under(runner);
    let start = |expecting: Expecting, stored: Option<&[u8]>| {
        sandbox.clear();
        sandbox.put(format!("{CASES}/a.in"), "");
        if let Some(bytes) = stored {
            sandbox.put(format!("{CASES}/a.out"), bytes);
        }
        sandbox.given(expecting).tests("known_failure::a_in")
    };
    let pointer = b"version https://git-lfs.github.com/spec/v1\n";
    for (expecting, stored, cause) in [
        (Expecting::Text, None, "no golden file"),
        (Expecting::Text, Some(&b"caf\xe9"[..]), "cannot be parsed"),
        (Expecting::Json, Some(b"{"), "cannot be parsed"),
        (Expecting::Transcript, Some(b"right"), "cannot be parsed"),
        (Expecting::Text, Some(pointer), "LFS pointer"),
        (Expecting::Tree, Some(b"right"), "a file instead of a golden tree"),
    ] {
        let line = assert_warns(&sandbox, "endless-xfail", || start(expecting, stored));
        assert!(line.contains(cause) && line.contains("cases/a.out"), "{line}");
    }
    let with_a_dir = || {
        let command = start(Expecting::Text, None);
        sandbox.put(format!("{CASES}/a.out/inner"), "");
        command
    };
    assert!(
        assert_warns(&sandbox, "endless-xfail", with_a_dir)
            .contains("a directory instead of a golden file")
    );
    assert_no_warning(&mut start(Expecting::Text, Some(b"right")));
    assert_no_warning(start(Expecting::Json, Some(b"\"right\"")).updating());
    assert_no_warning(&mut start(Expecting::NoOutput, None));
}

#[derive(Serialize, Deserialize)]
enum Storing {
    Package(Call),
    RunDir,
    PackageAsVariable,
    Redacted,
    LongerName,
}

fn storing_an_absolute_path_warns(runner: Runner) {
    let sandbox = Sandbox::running_with_arg(|storing: Storing| {
        let golden = data_dir!().golden("expected");
        let input = package().join("input").display().to_string();
        match storing {
            Storing::Package(Call::Json) => golden.assert_json(&input),
            Storing::Package(call) => Comparison::new(call, input).run(golden),
            Storing::RunDir => golden.assert_text(tmp_path!().display().to_string()),
            Storing::PackageAsVariable => {
                golden.var("P", package().display()).assert_matches(input)
            }
            Storing::Redacted => golden.redact(".at").assert_json(&json!({"at": input})),
            Storing::LongerName => golden.assert_text(format!("{}-old", package().display())),
        }
    })
    .under(runner);
    let start = |storing: Storing| {
        sandbox.clear();
        let mut command = sandbox.given(storing).capturing();
        command.updating();
        command
    };
    for call in Call::ALL {
        let line = assert_warns(&sandbox, "absolute-path", || start(Storing::Package(call)));
        assert!(line.contains("package directory") && line.contains("/expected"), "{line}");
    }
    let line = assert_warns(&sandbox, "absolute-path", || start(Storing::RunDir));
    assert!(
        line.contains("run directory") && line.contains("`assert_matches` with `[TMP]`"),
        "{line}"
    );
    review(&sandbox, start(Storing::RunDir)).says("[absolute-path]");
    for storing in [Storing::PackageAsVariable, Storing::Redacted, Storing::LongerName] {
        assert_no_warning(&mut start(storing));
    }
}

/// Resets the package to a new Git repository whose `.gitignore` contains `rules`.
fn init_repository<Arg>(sandbox: &Sandbox<Arg>, rules: &str) {
    sandbox.clear();
    sandbox.put(".gitignore", rules);
    sandbox.git(&["init"]);
}

#[derive(Serialize, Deserialize)]
enum Creating {
    File(String),
    Tree(Vec<(String, String)>),
}

fn tree(files: &[(&str, &str)]) -> Creating {
    Creating::Tree(files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect())
}

fn creating_sandbox() -> Sandbox<Creating> {
    Sandbox::running_with_arg(|creating: Creating| {
        let datadir = data_dir!(golden = "want", flat);
        match creating {
            Creating::File(key) => datadir.golden(key).assert_text("new"),
            Creating::Tree(files) => {
                let tmp = tmp_path!();
                for (name, text) in files {
                    tmp.write(name, text);
                }
                datadir.golden("tree").assert_tree(&tmp);
            }
        }
    })
}

fn storing_a_file_that_git_ignores_warns(runner: Runner) {
    if cfg!(windows) && Command::new("git").output().is_err() {
        return;
    }
    let sandbox = creating_sandbox().under(runner);
    let update = |creating: Creating| {
        let mut command = sandbox.given(creating).capturing();
        command.updating();
        command
    };
    let start = |creating: Creating| {
        init_repository(&sandbox, "*.log\n!keep.log\nbuild/\n");
        update(creating)
    };
    let file = |key: &str| Creating::File(key.into());
    for key in ["server.log", "build/a b é.txt"] {
        let line = assert_warns(&sandbox, "ignored-by-git", || start(file(key)));
        assert!(line.contains(&format!("want/{key}, so a clone")), "{line}");
    }
    for style in ["LITERAL", "GLOB", "NOGLOB", "ICASE"] {
        let variable = format!("GIT_{style}_PATHSPECS");
        start(file("a.log")).env(variable, "1").passes().says("[ignored-by-git]");
    }
    let mixed = || tree(&[("a.txt", ""), ("sub/b.log", ""), ("sub/c.log", ""), ("keep.log", "")]);
    let line = assert_warns(&sandbox, "ignored-by-git", || start(mixed()));
    assert!(line.contains("want/tree/sub/b.log (and 1 more"), "{line}");

    assert_no_warning(&mut start(file("a.txt")));
    assert_no_warning(&mut start(file("keep.log")));
    assert_no_warning(&mut start(tree(&[(".gitignore", "!a.log"), ("a.log", "")])));
    // Check the case where Git is not installed. nextest itself needs `PATH`, so only use libtest.
    if runner == Runner::Libtest {
        assert_no_warning(start(file("server.log")).env("PATH", ""));
    }
    review(&sandbox, start(file("server.log")))
        .expect_success(true)
        .never_says("datadir: warning:");

    // A tracked file is in every clone, whether the update changes it or recreates it.
    let tracked = sandbox.put("want/server.log", "old");
    sandbox.git(&["add", "--force", "want/server.log"]);
    assert_no_warning(&mut update(file("server.log")));
    std::fs::remove_file(tracked).unwrap();
    assert_no_warning(&mut update(file("server.log")));

    sandbox.clear();
    sandbox.put(".gitignore", "*.log");
    assert_no_warning(&mut update(file("server.log")));
}

/// The paths sent to Git and its reply are both larger than a pipe's buffer.
#[test]
#[cfg(unix)]
fn a_large_ignored_tree_gets_one_warning() {
    let sandbox = creating_sandbox();
    init_repository(&sandbox, "*.log");
    let files = (0..2000).map(|number| (format!("{number:0100}.log"), String::new()));
    let output = sandbox.given(Creating::Tree(files.collect())).command().updating().passes();
    assert_eq!(output.says("(and 1999 more").text().matches("warning:").count(), 1);
}

fn a_recording_that_git_ignores_warns(runner: Runner) {
    if cfg!(windows) && Command::new("git").output().is_err() {
        return;
    }
    let sandbox = Sandbox::running(|| {
        data_dir!().record("answer.log", || {
            println!("fetching");
            "answer"
        });
    })
    .under(runner);
    let start = |rules: &str| {
        init_repository(&sandbox, rules);
        sandbox.command()
    };
    assert!(assert_warns(&sandbox, "ignored-by-git", || start("*.log")).contains("answer.log"));
    start("*.log").env("DATADIR_STRICT", "1").fails().never_says("fetching");
    assert_no_warning(&mut start("*.tmp"));
}

fn a_redact_path_that_matches_nothing_warns(runner: Runner) {
    let sandbox = Sandbox::running_with_arg(|path: String| {
        let output = json!({"token": "s3cret", "users": []});
        data_dir!().golden("expected").redact(path).assert_json(&output);
    })
    .under(runner);
    let start = |path: &str| {
        sandbox.put(FILE, "{}");
        let mut command = sandbox.given(path).capturing();
        command.updating();
        command
    };
    let line = assert_warns(&sandbox, "unmatched-redact", || start(".tokn"));
    assert!(line.contains(r#"`.redact(".tokn")`"#) && line.contains(FILE), "{line}");
    assert_no_warning(&mut start(".token"));
    assert_no_warning(&mut start(".users[].token"));

    sandbox.with_env("DATADIR_STRICT", "1");
    review(&sandbox, start(".tokn")).expect_success(false).says("[unmatched-redact]");
    assert!(pending_files(&sandbox).is_empty());
}

fn updating_in_ci_warns(runner: Runner) {
    let sandbox = Sandbox::running_with_arg(|comparison: Comparison| {
        comparison.run(data_dir!().golden("expected"))
    })
    .under(runner);
    sandbox.with_env("CI", "true");
    let start = |actual: &str| {
        sandbox.put(FILE, "old");
        let comparison = Comparison::new(Call::Text, actual).with(&[Setting::EmptyIfMissing]);
        let mut command = sandbox.given(comparison).capturing();
        command.updating();
        command
    };
    for actual in ["new", ""] {
        assert!(assert_warns(&sandbox, "update-in-ci", || start(actual)).contains(FILE));
    }
    assert_no_warning(&mut start("old"));
    assert_no_warning(start("new").env("CI", "false"));
    review(&sandbox, start("new")).expect_success(true).never_says("datadir: warning:");
}

#[datadir(copy)]
#[test]
fn restores_its_output(datadir: DataDir) {
    if child_arg() {
        datadir.path("project").put("file", "edited");
        datadir.golden("expected").assert_tree(datadir.path("project"));
    }
}

#[test]
fn a_test_that_a_strict_warning_has_failed_stores_nothing() {
    let sandbox = Sandbox::<bool>::with_arg_type();
    sandbox.put("tests/data/project/file", "original");
    sandbox.put("tests/data/expected/file", "edited");
    let mut update = sandbox.given(true).tests("restores_its_output");
    update.updating().env("DATADIR_STRICT", "1");
    sandbox.unchanged_by(|| update.fails()).says("[lost-edit]").says("has already failed");
}
