//! The warnings that the core gives, and what `DATADIR_STRICT` and `DATADIR_ALLOW` make of them.

use std::fs;
use std::process::Command;

use datadir_runtime::{Case, DataDir, data_dir, datadir};

use crate::support::*;

const DATA: &str = "tests/testsuite/attribute/warnings";
const INPUT: &str = "tests/testsuite/attribute/warnings/input.txt";

/// What the tests in `marked` do before they end.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Deed {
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
    WriteInFolder,
    LoseEdit,
}

fn act(datadir: &DataDir) {
    let write = |path: &std::path::Path| fs::write(path, "changed!!").unwrap();
    match part() {
        Deed::Read => assert_eq!(read(datadir.path("input.txt")), "original"),
        Deed::Write => write(&datadir["input.txt"]),
        Deed::WriteSameSize => fs::write(&datadir["input.txt"], "ORIGINAL").unwrap(),
        Deed::Remove => fs::remove_file(&datadir["input.txt"]).unwrap(),
        Deed::WriteByGlob => write(&datadir.glob("input.*")[0]),
        Deed::WriteInHelper => write(&data_dir!()["input.txt"]),
        Deed::WriteOnThread => std::thread::scope(|scope| {
            scope.spawn(|| write(&datadir["input.txt"]));
        }),
        Deed::WriteToSource => write(&data_dir!(copy).source("input.txt")),
        Deed::WriteToCopy => write(&data_dir!(copy)["input.txt"]),
        Deed::WriteInFolder => write(&datadir["cases"].join("added.txt")),
        Deed::LoseEdit => {
            let copies = data_dir!(copy);
            write(&copies["input.txt"]);
            assert_eq!(read(&copies["input.txt"]), "original");
        }
    }
}

/// One test for each way to pass.
#[datadir]
mod marked {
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

fn sandbox(runner: Runner) -> Sandbox<Deed> {
    Sandbox::for_part().under(runner).with_copy_of(DATA)
}

/// Runs one test of `marked`, on an input that is as it should be, and older than any write.
fn run(sandbox: &Sandbox<Deed>, test: &str) -> Command {
    let input = fs::File::options().write(true).open(sandbox.put(INPUT, "original")).unwrap();
    input.set_modified(std::time::UNIX_EPOCH).unwrap();
    sandbox.tests(&format!("marked::{test}"))
}

/// It is shown, fails the test under the switch, and can be allowed.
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
    a_bare_should_panic_warns_of_a_miss,
    sound_tests_get_no_warning,
);

fn a_changed_input_warns_however_the_test_passes(runner: Runner) {
    let sandbox = sandbox(runner);
    sandbox.given(Deed::Write);
    for test in WAYS_TO_PASS {
        let line = assert_warns(|| run(&sandbox, test), "changed-input");
        let function = test.split("::").next().unwrap();
        assert!(line.starts_with(&format!("{}::marked::{function}", module_path!())), "{line}");
        for said in [INPUT, "at the same time", "the option `copy`", "restore \"input.txt\""] {
            assert!(slashed(&line).contains(said), "{line}");
        }
    }
}

fn a_lost_edit_warns_however_the_test_passes(runner: Runner) {
    let sandbox = sandbox(runner);
    sandbox.given(Deed::LoseEdit);
    for test in WAYS_TO_PASS {
        let line = assert_warns(|| run(&sandbox, test), "lost-edit");
        assert!(line.contains("discarded the test's change to \"input.txt\""), "{line}");
    }
}

fn a_bare_should_panic_warns_of_a_miss(runner: Runner) {
    let sandbox = sandbox(runner);
    fs::remove_file(sandbox.join(INPUT)).unwrap();
    for (test, deed) in [
        ("any_panic", Deed::Read),
        ("any_panic", Deed::WriteOnThread),
        ("panicking_case", Deed::Read),
        ("panicking_suite::bug_txt", Deed::Read),
    ] {
        sandbox.given(deed);
        let line = assert_warns(|| sandbox.tests(&format!("marked::{test}")), "panic-on-miss");
        assert!(
            line.contains("no test data \"input.txt\"") && line.contains("`expected`"),
            "{line}"
        );
    }
}

fn sound_tests_get_no_warning(runner: Runner) {
    let sandbox = sandbox(runner);
    for deed in [Deed::Read, Deed::WriteToCopy] {
        sandbox.given(deed);
        run(&sandbox, "").env("DATADIR_STRICT", "1").passes().never_says("datadir: warning");
    }
}

#[test]
#[cfg(unix)]
fn the_advised_command_restores_a_file_of_an_inner_repository() {
    let sandbox = sandbox(Runner::Libtest);
    let shell = |script: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]);
        // The child that runs the test leaves the sandbox to another user.
        shell.env("GIT_CONFIG_PARAMETERS", "'safe.directory=*'");
        sandbox.prepare(&mut shell).current_dir(&*sandbox).passes();
    };
    let mut test = run(sandbox.given(Deed::Write), "plain");
    shell(&format!("git init && cd {DATA} && git init && git add input.txt"));
    let warning = test.passes().after("undo the change with `");
    assert_ne!(sandbox.text(INPUT), "original");
    shell(warning.split('`').next().unwrap());
    assert_eq!(sandbox.text(INPUT), "original");
}

#[test]
fn a_warning_from_a_helper_names_the_test() {
    let sandbox = sandbox(Runner::Libtest);
    let line = run(sandbox.given(Deed::LoseEdit), "plain").passes().after("datadir: warning: ");
    assert!(line.contains("::act (as attribute::warnings::marked::plain): "), "{line}");
}

#[test]
fn every_way_to_change_an_input_is_seen() {
    let sandbox = sandbox(Runner::Libtest);
    for (deed, said) in [
        (Deed::WriteSameSize, "was written to"),
        (Deed::Remove, "was removed"),
        (Deed::WriteByGlob, "was written to"),
        (Deed::WriteInHelper, "was written to"),
        (Deed::WriteOnThread, "was written to"),
        (Deed::WriteToSource, "was written to"),
    ] {
        sandbox.given(deed);
        let stderr = run(&sandbox, "plain").passes().stderr;
        assert!(stderr.contains(said) && stderr.lines().count() == 1, "{stderr}");
    }
}

#[test]
fn a_folder_is_not_watched() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.given(Deed::WriteInFolder).with_env("DATADIR_STRICT", "1");
    run(&sandbox, "plain").passes().never_says("changed-input");
    assert_eq!(sandbox.text(format!("{DATA}/cases/added.txt")), "changed!!");
}

#[test]
fn inputs_are_not_watched_in_an_update() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.given(Deed::Write).with_env("DATADIR_STRICT", "1");
    run(&sandbox, "plain").updating().passes().never_says("changed-input");
}

#[test]
fn an_added_case_fails_under_the_switch_too() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.put(format!("{DATA}/cases/new.txt"), "");
    sandbox.given(Deed::Write);
    assert_warns(|| run(&sandbox, "panicking_suite::added_since_build"), "changed-input");
}

#[datadir(each = "tests/testsuite/attribute/warnings/cases/*")]
#[test]
fn writes_to_its_case(case: Case) {
    if let Deed::Write = part() {
        fs::write(case.path(), format!("{}!", case.read_normalized())).unwrap();
    }
    assert!(case.read_normalized().starts_with("case"));
}

#[test]
fn a_case_is_watched() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.given(Deed::Write);
    let line = assert_warns(|| sandbox.tests("writes_to_its_case::bug_txt"), "changed-input");
    assert!(line.contains("case \"bug\""), "{line}");
}

#[test]
fn without_the_attribute_the_switch_panics_at_once() {
    let sandbox = Sandbox::running_part(|_: Deed| act(&data_dir!())).with_copy_of(DATA);
    sandbox.given(Deed::LoseEdit);
    assert_warns(|| sandbox.capturing(), "lost-edit");
}

#[test]
fn a_bad_value_fails_the_test_before_it_starts() {
    let sandbox = sandbox(Runner::Libtest);
    sandbox.given(Deed::Write);
    for (name, value, said) in [
        ("DATADIR_STRICT", "always", "DATADIR_STRICT=\"always\" is not valid"),
        ("DATADIR_ALLOW", "lost-edit,changed", "\"changed\", which is not the name of a warning"),
    ] {
        for test in WAYS_TO_PASS {
            run(&sandbox, test).env(name, value).fails().says(said);
            assert_eq!(sandbox.text(INPUT), "original");
        }
    }
}
