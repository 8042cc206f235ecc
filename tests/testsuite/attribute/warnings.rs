//! Tests the warnings that do not involve golden files, and how `DATADIR_STRICT` and
//! `DATADIR_ALLOW` affect them.

use std::fs;
use std::process::Command;

use datadir_runtime::{Case, DataDir, data_dir, datadir};

use crate::support::*;

const DATA: &str = "tests/testsuite/attribute/warnings";
const INPUT: &str = "tests/testsuite/attribute/warnings/input.txt";

/// What the tests in `child_tests` do before they end.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Action {
    #[default]
    Read,
    Write,
    WriteSameSize,
    Remove,
    WriteByGlob,
    WriteInHelper,
    WriteOnThread,
    WriteToSource,
    WriteToCopy,
    WriteInDir,
    LoseEdit,
}

fn act(datadir: &DataDir) {
    let write = |path: &std::path::Path| fs::write(path, "changed!!").unwrap();
    match child_arg() {
        Action::Read => assert_eq!(read(datadir.path("input.txt")), "original"),
        Action::Write => write(&datadir["input.txt"]),
        Action::WriteSameSize => fs::write(&datadir["input.txt"], "ORIGINAL").unwrap(),
        Action::Remove => fs::remove_file(&datadir["input.txt"]).unwrap(),
        Action::WriteByGlob => write(&datadir.glob("input.*")[0]),
        Action::WriteInHelper => write(&data_dir!()["input.txt"]),
        Action::WriteOnThread => std::thread::scope(|scope| {
            scope.spawn(|| write(&datadir["input.txt"]));
        }),
        Action::WriteToSource => write(&data_dir!(copy).source("input.txt")),
        Action::WriteToCopy => write(&data_dir!(copy)["input.txt"]),
        Action::WriteInDir => write(&datadir["cases"].join("added.txt")),
        Action::LoseEdit => {
            let copies = data_dir!(copy);
            write(&copies["input.txt"]);
            assert_eq!(read(&copies["input.txt"]), "original");
        }
    }
}

/// One test for each way in which a test can pass.
#[datadir]
mod child_tests {
    use super::*;

    #[test]
    fn plain(datadir: DataDir) {
        act(&datadir);
    }

    #[test]
    fn returns_ok(datadir: DataDir) -> Result<(), String> {
        act(&datadir);
        Ok(())
    }

    #[tokio::test]
    async fn awaits(datadir: DataDir) {
        act(&datadir);
    }

    #[test]
    #[should_panic]
    fn any_panic(datadir: DataDir) {
        act(&datadir);
        panic!("the bug");
    }

    #[test]
    #[should_panic(expected = "error")]
    fn one_panic(datadir: DataDir) {
        act(&datadir);
        panic!("an error");
    }

    #[rstest::rstest]
    #[should_panic]
    #[case(0)]
    fn panicking_case(#[case] divisor: u8, datadir: DataDir) {
        act(&datadir);
        assert_eq!(1 / divisor, 1);
    }

    #[datadir(each = "tests/testsuite/attribute/warnings/cases/*", xfail = "bug.txt")]
    #[test]
    fn known_failure(datadir: DataDir) -> Result<(), String> {
        act(&datadir);
        Err("the bug".into())
    }

    #[datadir(each = "tests/testsuite/attribute/warnings/cases/*")]
    #[test]
    #[should_panic]
    fn panicking_suite(datadir: DataDir) {
        act(&datadir);
        panic!("the bug");
    }
}

const WAYS_TO_PASS: [&str; 8] = [
    "plain",
    "returns_ok",
    "awaits",
    "any_panic",
    "one_panic",
    "panicking_case",
    "known_failure::bug_txt",
    "panicking_suite::bug_txt",
];

fn sandbox(runner: Runner) -> Sandbox<Action> {
    Sandbox::with_arg_type().under(runner).with_copy_of(DATA)
}

/// Returns a command that runs one test in `child_tests`. The input file is first restored and
/// given an old modification time, so that any write changes that time.
fn run(sandbox: &Sandbox<Action>, test: &str) -> Command {
    let input = fs::File::options().write(true).open(sandbox.put(INPUT, "original")).unwrap();
    input.set_modified(std::time::UNIX_EPOCH).unwrap();
    sandbox.tests(&format!("child_tests::{test}"))
}

/// Asserts that the warning is printed, fails the test with `DATADIR_STRICT`, and can be turned off
/// with `DATADIR_ALLOW`. Returns the warning's line.
#[track_caller]
fn assert_warns(command: impl Fn() -> Command, name: &str) -> String {
    let line = command().passes().after("datadir: warning: ");
    assert!(line.ends_with(&format!(" [{name}]")), "{line}");
    command()
        .env("DATADIR_STRICT", "1")
        .fails()
        .says(format!("DATADIR_ALLOW={name} to turn it off"));
    let mut allowed = command();
    allowed.env("DATADIR_STRICT", "1").env("DATADIR_ALLOW", format!("update-in-ci,{name}"));
    allowed.passes().never_says("datadir: warning");
    line
}

under_both_runners!(
    a_changed_input_warns_however_the_test_passes,
    a_lost_edit_warns_however_the_test_passes,
    should_panic_without_expected_text_warns_about_a_missing_file,
    correct_tests_get_no_warning,
);

fn a_changed_input_warns_however_the_test_passes(runner: Runner) {
    let sandbox = sandbox(runner);
    sandbox.given(Action::Write);
    for test in WAYS_TO_PASS {
        let line = assert_warns(|| run(&sandbox, test), "changed-input");
        let function = test.split("::").next().unwrap();
        assert!(
            line.starts_with(&format!("{}::child_tests::{function}", module_path!())),
            "{line}"
        );
        for expected in [INPUT, "at the same time", "the `copy` option", "restore \"input.txt\""] {
            assert!(slashed(&line).contains(expected), "{line}");
        }
    }
}

fn a_lost_edit_warns_however_the_test_passes(runner: Runner) {
    let sandbox = sandbox(runner);
    sandbox.given(Action::LoseEdit);
    for test in WAYS_TO_PASS {
        let line = assert_warns(|| run(&sandbox, test), "lost-edit");
        assert!(line.contains("discarded the test's change to \"input.txt\""), "{line}");
    }
}

fn should_panic_without_expected_text_warns_about_a_missing_file(runner: Runner) {
    let sandbox = sandbox(runner);
    fs::remove_file(sandbox.join(INPUT)).unwrap();
    for (test, action) in [
        ("any_panic", Action::Read),
        ("any_panic", Action::WriteOnThread),
        ("panicking_case", Action::Read),
        ("panicking_suite::bug_txt", Action::Read),
    ] {
        sandbox.given(action);
        let line = assert_warns(|| sandbox.tests(&format!("child_tests::{test}")), "panic-on-miss");
        assert!(
            line.contains("no test data \"input.txt\"") && line.contains("add `expected = "),
            "{line}"
        );
    }
}

fn correct_tests_get_no_warning(runner: Runner) {
    let sandbox = sandbox(runner);
    for action in [Action::Read, Action::WriteToCopy] {
        sandbox.given(action);
        run(&sandbox, "").env("DATADIR_STRICT", "1").passes().never_says("datadir: warning");
    }
}

#[test]
#[cfg(unix)]
fn the_suggested_command_restores_a_file_in_a_nested_repository() {
    let sandbox = sandbox(Runner::Libtest);
    let shell = |script: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]);
        // Running the test in a child process can leave the sandbox owned by another user.
        shell.env("GIT_CONFIG_PARAMETERS", "'safe.directory=*'");
        sandbox.prepare(&mut shell).current_dir(&*sandbox).passes();
    };
    let mut test = run(sandbox.given(Action::Write), "plain");
    shell(&format!("git init && cd {DATA} && git init && git add input.txt"));
    let warning = test.passes().after("undo the change with `");
    assert_ne!(sandbox.text(INPUT), "original");
    shell(warning.split('`').next().unwrap());
    assert_eq!(sandbox.text(INPUT), "original");
}

#[test]
fn a_warning_from_a_helper_names_the_test() {
    let sandbox = sandbox(Runner::Libtest);
    let line = run(sandbox.given(Action::LoseEdit), "plain").passes().after("datadir: warning: ");
    assert!(line.contains("::act (as attribute::warnings::child_tests::plain): "), "{line}");
}

#[test]
fn every_way_to_change_an_input_is_detected() {
    let sandbox = sandbox(Runner::Libtest);
    for (action, expected) in [
        (Action::WriteSameSize, "was written to"),
        (Action::Remove, "was removed"),
        (Action::WriteByGlob, "was written to"),
        (Action::WriteInHelper, "was written to"),
        (Action::WriteOnThread, "was written to"),
        (Action::WriteToSource, "was written to"),
    ] {
        sandbox.given(action);
        let stderr = run(&sandbox, "plain").passes().stderr;
        assert!(stderr.contains(expected) && stderr.lines().count() == 1, "{stderr}");
    }
}

#[test]
fn a_dir_is_not_watched() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.given(Action::WriteInDir).with_env("DATADIR_STRICT", "1");
    run(&sandbox, "plain").passes().never_says("changed-input");
    assert_eq!(sandbox.text(format!("{DATA}/cases/added.txt")), "changed!!");
}

#[test]
fn inputs_are_not_watched_in_an_update() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.given(Action::Write).with_env("DATADIR_STRICT", "1");
    run(&sandbox, "plain").updating().passes().never_says("changed-input");
}

#[test]
fn a_case_added_since_the_build_also_fails_in_strict_mode() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.put(format!("{DATA}/cases/new.txt"), "");
    sandbox.given(Action::Write);
    assert_warns(|| run(&sandbox, "panicking_suite::added_since_build"), "changed-input");
}

#[datadir(each = "tests/testsuite/attribute/warnings/cases/*")]
#[test]
fn writes_to_its_case(case: Case) {
    if let Action::Write = child_arg() {
        fs::write(case.path(), format!("{}!", case.read_normalized())).unwrap();
    }
    assert!(case.read_normalized().starts_with("case"));
}

#[test]
fn a_case_is_watched() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.given(Action::Write);
    let line = assert_warns(|| sandbox.tests("writes_to_its_case::bug_txt"), "changed-input");
    assert!(line.contains("case \"bug\""), "{line}");
}

#[test]
fn without_the_attribute_strict_mode_panics_immediately() {
    let sandbox = Sandbox::running_with_arg(|_: Action| act(&data_dir!())).with_copy_of(DATA);
    sandbox.given(Action::LoseEdit);
    assert_warns(|| sandbox.capturing(), "lost-edit");
}

#[test]
fn an_invalid_setting_fails_the_test_before_it_starts() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.given(Action::Write);
    for (name, value, expected) in [
        ("DATADIR_STRICT", "always", "DATADIR_STRICT=\"always\" is not valid"),
        ("DATADIR_ALLOW", "lost-edit,changed", "\"changed\", which is not the name of a warning"),
    ] {
        for test in WAYS_TO_PASS {
            run(&sandbox, test).env(name, value).fails().says(expected);
            assert_eq!(sandbox.text(INPUT), "original");
        }
    }
}
