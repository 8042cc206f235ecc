//! Checks that the suggestions in error messages apply to the test that failed.

use datadir_runtime::{Case, DataDir, data_dir, datadir, tmp_path};

use crate::support::*;

#[datadir(each = "tests/testsuite/files/advice/cases/*.xml")]
#[test]
fn the_case_is_never_suggested(case: Case, datadir: DataDir) {
    let by_key = datadir.try_path("a.yaml").unwrap_err().to_string();
    let as_sibling = panic_message(|| case.sibling("yml"));
    for message in [by_key, as_sibling] {
        assert!(message.starts_with("no test data \"a.y"), "{message}");
        assert!(!message.contains("did you mean"), "{message}");
    }
}

#[datadir(each = "tests/testsuite/files/advice/cases/*.xml")]
#[test]
fn compares(case: Case) {
    if child_arg::<bool>() {
        case.golden().with_extension("yml").assert_text("");
    }
}

#[test]
fn a_missing_golden_file_suggests_a_similar_name_but_not_the_case() {
    let cases = "tests/testsuite/files/advice/cases";
    let sandbox = Sandbox::<bool>::with_arg_type().with_copy_of(cases);
    sandbox.given(true);
    sandbox.tests("compares").fails().says("no golden file").never_says("did you mean");
    sandbox.put(format!("{cases}/a.zml"), "");
    sandbox.tests("compares").fails().says(r#"did you mean "a.zml""#);
}

#[test]
fn a_missing_file_with_copy_suggests_tmp_path() {
    let sandbox = Sandbox::running_with_arg(|copies: bool| {
        let datadir = if copies { data_dir!(copy) } else { data_dir!() };
        datadir.path("out/report.txt");
    });
    sandbox.put("tests/data/input.txt", "");
    sandbox
        .given(true)
        .fails()
        .says(r#"add a `TmpPath` parameter and use its `join("out/report.txt")`"#);
    sandbox.put("tests/data/out/reprot.txt", "");
    sandbox.fails().says("did you mean").never_says("TmpPath");
    sandbox.clear();
    sandbox.given(false).fails().never_says("TmpPath");
}

#[test]
fn read_normalized_is_suggested_only_for_types_that_have_it() {
    let sandbox = Sandbox::running(|| {
        assert_panics_with("`read_normalized`", || data_dir!().read_to_string("wide.txt"));

        let tmp = tmp_path!();
        tmp.write("wide.txt", utf16("text"));
        let message = panic_message(|| tmp.read_to_string("wide.txt"));
        assert!(message.contains("`read`") && !message.contains("`read_normalized`"), "{message}");
    });
    sandbox.put("tests/data/wide.txt", utf16("text"));
    sandbox.passes();
}

#[datadir(each = "tests/testsuite/files/advice/cases/*.xml")]
#[test]
fn reads_a_utf16_case(case: Case) {
    if child_arg::<bool>() {
        assert_panics_with("`read_normalized`", || case.read_to_string());
        assert_eq!(case.read_normalized(), "é\nb\r");
    }
}

#[test]
fn read_normalized_is_suggested_for_a_case_and_works() {
    let sandbox = Sandbox::<bool>::with_arg_type();
    sandbox.put("tests/testsuite/files/advice/cases/a.xml", utf16("é\r\nb\r"));
    sandbox.given(true).tests("reads_a_utf16_case::a_xml").passes().says("1 passed");
}
