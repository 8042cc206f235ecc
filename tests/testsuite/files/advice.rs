//! What a message suggests is of use to the test in hand.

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
    if part::<bool>() {
        case.golden().with_extension("yml").assert_text("");
    }
}

#[test]
fn for_a_golden_file_the_case_is_passed_over_and_another_near_name_is_not() {
    let cases = "tests/testsuite/files/advice/cases";
    let sandbox = Sandbox::<bool>::for_part().with_copy_of(cases);
    sandbox.given(true);
    sandbox.tests("compares").fails().says("no golden file").never_says("did you mean");
    sandbox.put(format!("{cases}/a.zml"), "");
    sandbox.tests("compares").fails().says(r#"did you mean "a.zml""#);
}

#[test]
fn a_miss_under_copy_tells_of_tmp_path() {
    let sandbox = Sandbox::running_part(|copies: bool| {
        let datadir = if copies { data_dir!(copy) } else { data_dir!() };
        datadir.path("out/report.txt");
    });
    sandbox.put("tests/data/input.txt", "");
    sandbox
        .given(true)
        .fails()
        .says(r#"add a `TmpPath` parameter and use its `join("out/report.txt")`"#);
    sandbox.given(false).fails().never_says("TmpPath");
}

#[test]
fn read_normalized_is_advised_only_where_it_exists() {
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
fn reads_a_wide_case(case: Case) {
    if part::<bool>() {
        assert_panics_with("`read_normalized`", || case.read_to_string());
        assert_eq!(case.read_normalized(), "é\nb\r");
    }
}

#[test]
fn a_case_can_follow_that_advice() {
    let sandbox = Sandbox::<bool>::for_part();
    sandbox.put("tests/testsuite/files/advice/cases/a.xml", utf16("é\r\nb\r"));
    sandbox.given(true).tests("reads_a_wide_case::a_xml").passes().says("1 passed");
}
