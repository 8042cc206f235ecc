//! Tests which kinds of failure count as the expected failure of a case that `xfail` matches.

use std::error::Error;

use datadir_runtime::{Case, DataDir, datadir};

use crate::support::*;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
enum Failure {
    #[default]
    Panic,
    ReturnedError,
    RejectedJson,
    PanicAfterOptionalInput,
    MissingInput,
    MissingSibling,
    NotFoundUnwrapped,
    NotFoundReturned,
    NotFoundReturnedAsString,
    NotFoundOnThread,
    EmptyGlob,
    RefusedKey,
    RefusedGoldenKey,
    RefusedOption,
}

#[datadir(each = "tests/testsuite/attribute/known_failures/cases/*.txt", xfail = "bug.txt")]
#[test]
fn suite(case: Case, datadir: DataDir) -> Result<(), Box<dyn Error>> {
    match child_arg() {
        Failure::Panic => panic!("the bug"),
        Failure::ReturnedError => return Err("the bug".into()),
        Failure::RejectedJson => drop(case.read_json::<Vec<u8>>()),
        Failure::PanicAfterOptionalInput => assert!(datadir.try_path("absent").is_ok(), "the bug"),
        Failure::MissingInput => drop(datadir.read("absent")),
        Failure::MissingSibling => drop(case.sibling("args")),
        Failure::NotFoundUnwrapped => drop(datadir.try_path("absent").unwrap()),
        Failure::NotFoundReturned => drop(datadir.try_path("absent")?),
        Failure::NotFoundReturnedAsString => {
            datadir.try_path("absent").map_err(|error| error.to_string())?;
        }
        Failure::NotFoundOnThread => {
            drop(std::thread::spawn(move || datadir.path("absent")).join().unwrap())
        }
        Failure::EmptyGlob => drop(datadir.glob("*.absent")),
        Failure::RefusedKey => drop(datadir.path("../a")),
        Failure::RefusedGoldenKey => datadir.golden("../a").assert_text(""),
        Failure::RefusedOption => case.golden().unordered().assert_text(""),
    }
    Ok(())
}

fn sandbox() -> Sandbox<Failure> {
    Sandbox::with_arg_type().with_copy_of("tests/testsuite/attribute/known_failures")
}

#[test]
fn a_failure_in_the_code_under_test_counts_as_the_known_failure() {
    use Failure::*;
    let sandbox = sandbox();
    for failure in [Panic, ReturnedError, RejectedJson, PanicAfterOptionalInput] {
        sandbox.given(failure).tests("suite::").passes().says("2 passed");
    }
}

#[test]
fn a_missing_input_or_invalid_call_does_not_count_as_the_known_failure() {
    use Failure::*;
    let sandbox = sandbox();
    let missing_inputs = [
        MissingInput,
        MissingSibling,
        NotFoundUnwrapped,
        NotFoundReturned,
        NotFoundReturnedAsString,
    ];
    let others = [NotFoundOnThread, EmptyGlob, RefusedKey, RefusedGoldenKey, RefusedOption];
    for failure in missing_inputs.into_iter().chain(others) {
        println!("{failure:?}");
        let output = sandbox.given(failure).tests("suite::bug_txt").fails();
        output.says("this is not the known failure");
    }
}

#[test]
#[cfg(unix)]
fn a_dangling_symlink_does_not_count_as_the_known_failure() {
    let sandbox = sandbox();
    let sibling = sandbox.join("tests/testsuite/attribute/known_failures/cases/bug.args");
    std::os::unix::fs::symlink("gone", sibling).unwrap();
    let output = sandbox.given(Failure::MissingSibling).tests("suite::bug_txt").fails();
    output.says("this is not the known failure").says("cannot follow the symlink");
}

#[test]
fn the_number_of_known_failures_is_printed_on_the_real_stderr() {
    let sandbox = sandbox();
    let stderr = sandbox.tests("suite::added_since_build").passes().stderr;
    assert_eq!(
        stderr,
        format!("datadir: {}::suite: 1 of 1 case is a known failure\n", module_path!())
    );
}
