//! Tests which temporary directories are kept, for each way in which a test can end.
//!
//! The tests in `known_outcome` and `unknown_outcome` pass when run directly. The other tests run
//! them again in a child process, where the argument `true` makes each one fail in a different way.

use std::process::{ExitCode, Termination};

use crate::support::*;
use datadir_runtime::{Fixture, TestContext, TmpPath, datadir, tmp_factory, tmp_path};

fn failing() -> bool {
    child_arg()
}

fn result() -> Result<(), &'static str> {
    if failing() { Err("failed") } else { Ok(()) }
}

/// A fixture that writes to the temporary directory when dropped, which fails if the directory has
/// already been removed.
struct WritesOnDrop(TmpPath);

impl Fixture for WritesOnDrop {
    fn setup(test: &TestContext) -> Self {
        let tmp = TmpPath::setup(test);
        assert!(!(failing() && test.name() == "in_setup"));
        Self(tmp)
    }
}

impl Drop for WritesOnDrop {
    fn drop(&mut self) {
        std::fs::write(self.0.join("written_on_drop"), "").unwrap();
        assert!(!self.0.join("fail_on_drop").exists());
    }
}

#[datadir]
mod known_outcome {
    use super::*;

    #[test]
    fn panics(#[inject] _: WritesOnDrop) {
        result().unwrap();
    }

    #[test]
    fn in_setup(#[inject] fixture: WritesOnDrop) {
        assert!(fixture.0.is_dir());
    }

    #[test]
    fn in_teardown(#[inject] fixture: WritesOnDrop) -> Result<(), String> {
        fixture.0.write(if failing() { "fail_on_drop" } else { "fine" }, "");
        Ok(())
    }

    #[test]
    fn returns_err(_: TmpPath) -> Result<(), &'static str> {
        result()?;
        Ok(())
    }

    #[test]
    fn exit_code(_: TmpPath) -> Result<ExitCode, String> {
        Ok(result().report())
    }

    #[test]
    fn opaque(_: TmpPath) -> impl Termination {
        result()
    }

    #[test]
    fn handle_moved(tmp: TmpPath) {
        let path = std::thread::spawn(move || tmp.to_path_buf()).join().unwrap();
        assert!(path.is_dir() && !failing());
    }

    #[test]
    fn caught_panic(_: TmpPath) {
        assert_eq!(panic_message(|| panic!("caught")), "caught");
        result().unwrap();
    }

    #[test]
    #[should_panic]
    fn no_panic(_: TmpPath) {
        assert!(failing());
    }

    #[test]
    #[should_panic(expected = "right 1")]
    fn wrong_message(_: TmpPath) {
        panic!("the {} 1", if failing() { "wrong" } else { "right" });
    }

    #[test]
    #[should_panic = "right"]
    fn no_message(_: TmpPath) {
        if failing() { std::panic::panic_any(1) } else { panic!("right") }
    }

    #[tokio::test]
    async fn async_panic(#[inject] _: WritesOnDrop) {
        tokio::task::yield_now().await;
        result().unwrap();
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn async_err(_: TmpPath) -> Result<(), &'static str> {
        tokio::task::yield_now().await;
        result()
    }

    #[tokio::test]
    #[should_panic(expected = "right")]
    async fn async_message(_: TmpPath) {
        tokio::task::yield_now().await;
        panic!("{}", if failing() { "wrong" } else { "right" });
    }

    #[rstest::rstest]
    #[case(1)]
    #[should_panic]
    fn all_cases(#[case] number: u8, _: TmpPath) {
        assert!(failing() && number == 1);
    }
}

const KNOWN_OUTCOME_TESTS: [&str; 15] = [
    "all_cases",
    "async_err",
    "async_message",
    "async_panic",
    "caught_panic",
    "exit_code",
    "handle_moved",
    "in_setup",
    "in_teardown",
    "no_message",
    "no_panic",
    "opaque",
    "panics",
    "returns_err",
    "wrong_message",
];

#[datadir]
mod unknown_outcome {
    use super::*;

    #[test_case::test_case(1 => true)]
    fn checked_later(number: u8, _: TmpPath) -> bool {
        number == 1 && !failing()
    }

    #[rstest::rstest]
    #[should_panic]
    #[case(0)]
    #[case(1)]
    fn one_case(#[case] number: u8, _: TmpPath) {
        assert_eq!(number, 1);
    }

    struct Own;

    impl Termination for Own {
        fn report(self) -> ExitCode {
            result().report()
        }
    }

    #[test]
    fn own_type(_: TmpPath) -> Own {
        Own
    }

    #[googletest::gtest]
    fn googled(_: TmpPath) {
        googletest::expect_that!(failing(), googletest::matchers::eq(false));
    }

    #[datadir]
    #[proptest::property_test(config = proptest::test_runner::Config {
        cases: 1,
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Default::default()
    })]
    fn property(_: TmpPath, _number: u8) {
        proptest::prop_assert!(!failing());
    }

    #[test]
    fn by_macro() {
        assert_ne!(*tmp_path!(), *tmp_factory!().mktemp("from_factory"));
    }
}

/// Runs the tests that `prefix` selects. Returns the name of each kept directory, without its
/// suffix, and the output.
fn kept(prefix: &str, keep: &str, fail: bool) -> (Vec<String>, Output) {
    let sandbox = Sandbox::<bool>::with_arg_type();
    let mut command = sandbox.given(fail).with_env("DATADIR_KEEP", keep).tests(prefix);
    let output = if fail { command.fails() } else { command.passes() };
    let start_of_name = |dir: &std::path::PathBuf| {
        let name = dir.file_name().unwrap().to_str().unwrap();
        name.split('-').next().unwrap().to_owned()
    };
    (sandbox.kept().iter().map(start_of_name).collect(), output)
}

#[test]
fn by_default_only_the_dirs_of_failed_tests_are_kept() {
    for keep in ["", "failed"] {
        let (dirs, output) = kept("known_outcome::", keep, false);
        assert_eq!(dirs, [""; 0]);
        output.says("15 passed");
        let (dirs, output) = kept("known_outcome::", keep, true);
        assert_eq!(dirs, KNOWN_OUTCOME_TESTS);
        assert_eq!(
            output.says("0 passed; 15 failed").stdout.matches("datadir: kept ").count(),
            KNOWN_OUTCOME_TESTS.len()
        );
    }
}

under_both_runners!(the_failed_tests_of_one_run_share_a_run_dir);

fn the_failed_tests_of_one_run_share_a_run_dir(runner: Runner) {
    let sandbox = Sandbox::<bool>::with_arg_type().under(runner);
    sandbox.tests("known_outcome::").passes().says("15 passed");
    sandbox.given(true).tests("known_outcome::").fails().says("15 failed");
    assert_eq!(sandbox.runs(), ["run-1", "run-2"]);
    assert_eq!(sandbox.kept().len(), KNOWN_OUTCOME_TESTS.len());
}

#[test]
fn keep_all_keeps_every_dir_and_keep_none_removes_them() {
    for fail in [false, true] {
        assert_eq!(kept("known_outcome::", "all", fail).0, KNOWN_OUTCOME_TESTS);
        let (dirs, output) = kept("known_outcome::", "none", fail);
        assert_eq!(dirs, [""; 0]);
        output.never_says("datadir: kept");
    }
}

#[test]
fn dirs_are_kept_if_the_outcome_is_unknown() {
    for (keep, fail) in [("failed", false), ("none", false), ("failed", true)] {
        let (dirs, output) = kept("unknown_outcome::", keep, fail);
        assert_eq!(
            dirs,
            [
                "by_macro",
                "checked_later",
                "from_factory",
                "googled",
                "one_case",
                "one_case",
                "own_type",
                "property"
            ]
        );
        assert_eq!(output.text().matches("datadir: kept").count(), if fail { 4 } else { 0 });
    }
}

static TORN_DOWN: std::sync::Mutex<Vec<u8>> = std::sync::Mutex::new(Vec::new());

struct Numbered<const N: u8>;

impl<const N: u8> Fixture for Numbered<N> {
    fn setup(_: &TestContext) -> Self {
        Self
    }
}

impl<const N: u8> Drop for Numbered<N> {
    fn drop(&mut self) {
        TORN_DOWN.lock().unwrap().push(N);
    }
}

#[test]
fn teardown_runs_in_reverse_order_on_failure_too() {
    // Unlike `#[test]`, rstest's `#[fixture]` produces a function that can be called directly.
    #[datadir]
    #[rstest::fixture]
    fn body(#[inject] _a: Numbered<1>, #[inject] _: Numbered<2>, #[inject] _c: &Numbered<3>) {
        let count = TORN_DOWN.lock().unwrap().len();
        panic!("{count} torn down so far");
    }
    Sandbox::run(|| {
        assert_eq!(panic_message(body), "0 torn down so far");
        assert_eq!(*TORN_DOWN.lock().unwrap(), [3, 2, 1]);
    });
}

#[test]
fn a_scoped_dir_is_removed_with_its_last_handle_unless_the_test_panics() {
    fn guard() -> TmpPath {
        tmp_path!(scoped)
    }
    let sandbox = Sandbox::running_with_arg(|fails: bool| {
        let tmp = guard();
        drop(tmp.clone());
        assert!(tmp.is_dir() && !fails);
    });
    sandbox.given(false).passes();
    assert_eq!(sandbox.kept().len(), 0);
    for (fails, keep) in [(true, ""), (false, "all")] {
        sandbox.given(fails).command().env("DATADIR_KEEP", keep).run_unchecked();
        let [dir] = &sandbox.kept()[..] else { panic!("{:?}", sandbox.kept()) };
        assert!(dir.file_name().unwrap().to_str().unwrap().starts_with("a_scoped_dir_is_remo"));
    }
}
