//! Tests `#[datadir]` in combination with the attributes of other crates.

use datadir_runtime::{DataDir, TmpPath, datadir};
use rstest::{fixture, rstest};
use serial_test::serial;
use test_case::test_case;

use crate::support::{Run, Sandbox};

#[track_caller]
fn assert_own_dir(datadir: &DataDir, name: &str) {
    assert!(
        datadir.search_dirs()[0].ends_with(format!("tests/testsuite/attribute/stacking/{name}")),
        "{datadir:?}"
    );
    assert_eq!(datadir.read_to_string("input.txt"), "shared\n");
}

#[datadir]
#[tokio::test]
async fn above_tokio(datadir: DataDir) {
    tokio::task::yield_now().await;
    assert_own_dir(&datadir, "above_tokio");
}

#[datadir(copy)]
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn above_threaded_tokio(datadir: DataDir) -> Result<(), Box<dyn std::error::Error>> {
    let copy = tokio::spawn(async move { datadir.path("input.txt") }).await?;
    assert_eq!(std::fs::read(copy)?, b"shared\n");
    Ok(())
}

#[tokio::test]
#[datadir]
async fn below_tokio(datadir: &DataDir) -> std::io::Result<()> {
    tokio::task::yield_now().await;
    assert_own_dir(datadir, "below_tokio");
    Ok(())
}

#[datadir]
#[test_log::test]
fn above_test_log(datadir: DataDir) {
    assert_own_dir(&datadir, "above_test_log");
}

#[test_log::test]
#[datadir]
fn below_test_log(datadir: DataDir) {
    assert_own_dir(&datadir, "below_test_log");
}

#[datadir]
#[test_log::test(tokio::test)]
async fn test_log_and_tokio(datadir: DataDir) {
    assert_own_dir(&datadir, "test_log_and_tokio");
}

#[fixture]
fn answer() -> u32 {
    42
}

struct Case(u32);

#[datadir]
#[rstest]
#[case(Case(1))]
#[case::named(Case(2))]
fn rstest_cases(answer: u32, datadir: DataDir, #[case] case: Case, tmp: TmpPath) {
    assert_own_dir(&datadir, "rstest_cases");
    assert!(answer > case.0);
    assert_eq!(tmp.read_dir().unwrap().count(), 0);
    tmp.write("used", "");
}

#[datadir]
#[rstest]
#[case(datadir_runtime::data_dir!(root = "other"))]
#[tokio::test]
async fn rstest_claims_a_data_dir(
    #[case] from_rstest: DataDir,
    from_datadir: DataDir,
    #[values(1, 2)] n: usize,
) {
    assert!(from_datadir.search_dirs().len() > n);
    assert_own_dir(&from_datadir, "rstest_claims_a_data_dir");
    assert!(from_rstest.search_dirs().last().unwrap().ends_with("other"));
}

#[datadir]
#[test_case("a" => "a"; "first")]
#[test_case("b c" => "b"; "second")]
fn test_cases(text: &str, datadir: DataDir) -> &str {
    assert_own_dir(&datadir, "test_cases");
    text.split(' ').next().unwrap()
}

#[datadir]
#[test]
#[serial]
fn serially(datadir: DataDir) {
    assert_own_dir(&datadir, "serially");
    assert!(serial_test::is_locked_serially(None));
}

#[datadir]
#[test]
#[should_panic(expected = "no test data \"absent\"")]
fn panics(datadir: DataDir) {
    datadir.path("absent");
}

#[datadir]
#[test]
#[ignore = "shows that the attribute is passed on"]
fn ignored(datadir: DataDir) {
    assert_own_dir(&datadir, "ignored");
}

#[datadir]
#[test]
#[cfg(any())]
fn configured_away(datadir: DataDir) {
    does_not_compile(datadir);
}

// These two tests pass only if insta finds the snapshot that is named after the function.
#[datadir]
#[test]
fn insta_plain(datadir: DataDir) {
    insta::assert_snapshot!(datadir.read_to_string("input.txt"));
}

#[datadir]
#[tokio::test]
async fn insta_wrapped(datadir: DataDir) -> std::io::Result<()> {
    insta::assert_snapshot!(datadir.read_to_string("input.txt"));
    Ok(())
}

#[test]
fn no_test_is_duplicated_lost_or_renamed() {
    let sandbox = Sandbox::new();
    let list = |arguments: &[&str]| {
        sandbox.tests("").args(arguments).passes().listed_tests(&sandbox.full_name(""))
    };
    let expected = [
        "above_test_log",
        "above_threaded_tokio",
        "above_tokio",
        "below_test_log",
        "below_tokio",
        "ignored",
        "insta_plain",
        "insta_wrapped",
        "no_test_is_duplicated_lost_or_renamed",
        "panics",
        "rstest_cases::case_1",
        "rstest_cases::case_2_named",
        "rstest_claims_a_data_dir::case_1::n_1_1",
        "rstest_claims_a_data_dir::case_1::n_2_2",
        "serially",
        "test_cases::test_case_1_first",
        "test_cases::test_case_2_second",
        "test_log_and_tokio",
    ];
    assert_eq!(list(&["--list"]), expected);
    assert_eq!(list(&["--list", "--ignored"]), ["ignored"]);
}
