//! Which folders stay, for each way in which a test can end.
//!
//! The tests in `judged` and `unknown` pass as they are. The others run them again in a child,
//! where the part `true` makes each fail in its own way.

use std::process::{ExitCode, Termination};

use crate::support::*;
use datadir_runtime::{Fixture, TestContext, TmpPath, datadir, tmp_factory, tmp_path};

fn failing() -> bool {
    part()
}

fn result() -> Result<(), &'static str> {
    if failing() { Err("failed") } else { Ok(()) }
}

/// Writes to the test's folder in its teardown, which fails if the folder has gone first.
struct Farewell(TmpPath);

impl Fixture for Farewell {
    fn setup(test: &TestContext) -> Self {
        let tmp = TmpPath::setup(test);
        assert!(!(failing() && test.name() == "in_setup"));
        Self(tmp)
    }
}

impl Drop for Farewell {
    fn drop(&mut self) {
        std::fs::write(self.0.join("farewell"), "").unwrap();
        assert!(!self.0.join("spoil").exists());
    }
}

#[datadir]
mod judged {
    use super::*;

    #[test]
    fn panics(#[inject] _: Farewell) {
        result().unwrap();
    }

    #[test]
    fn in_setup(#[inject] fixture: Farewell) {
        assert!(fixture.0.is_dir());
    }

    #[test]
    fn in_teardown(#[inject] fixture: Farewell) -> Result<(), String> {
        fixture.0.write(if failing() { "spoil" } else { "fine" }, "");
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
    async fn async_panic(#[inject] _: Farewell) {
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

const JUDGED: [&str; 15] = [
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
mod unknown {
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

/// Runs the tests that `prefix` selects, and returns the names that the folders left begin with.
fn kept(prefix: &str, keep: &str, fail: bool) -> (Vec<String>, Output) {
    let sandbox = Sandbox::<bool>::for_part();
    let mut command = sandbox.given(fail).with_env("DATADIR_KEEP", keep).tests(prefix);
    let output = if fail { command.fails() } else { command.passes() };
    let start_of_name = |folder: &std::path::PathBuf| {
        let name = folder.file_name().unwrap().to_str().unwrap();
        name.split('-').next().unwrap().to_owned()
    };
    (sandbox.kept().iter().map(start_of_name).collect(), output)
}

#[test]
fn by_default_only_failures_stay() {
    for keep in ["", "failed"] {
        let (folders, output) = kept("judged::", keep, false);
        assert_eq!(folders, [""; 0]);
        output.says("15 passed");
        let (folders, output) = kept("judged::", keep, true);
        assert_eq!(folders, JUDGED);
        assert_eq!(
            output.says("0 passed; 15 failed").stdout.matches("datadir: kept ").count(),
            JUDGED.len()
        );
    }
}

under_both_runners!(the_failures_of_one_run_stay_together);

fn the_failures_of_one_run_stay_together(runner: Runner) {
    let sandbox = Sandbox::<bool>::for_part().under(runner);
    sandbox.tests("judged::").passes().says("15 passed");
    sandbox.given(true).tests("judged::").fails().says("15 failed");
    assert_eq!(sandbox.runs(), ["run-1", "run-2"]);
    assert_eq!(sandbox.kept().len(), JUDGED.len());
}

#[test]
fn all_keeps_everything_and_none_nothing() {
    for fail in [false, true] {
        assert_eq!(kept("judged::", "all", fail).0, JUDGED);
        let (folders, output) = kept("judged::", "none", fail);
        assert_eq!(folders, [""; 0]);
        output.never_says("datadir: kept");
    }
}

#[test]
fn folders_whose_outcome_is_unknown_stay() {
    for (keep, fail) in [("failed", false), ("none", false), ("failed", true)] {
        let (folders, output) = kept("unknown::", keep, fail);
        assert_eq!(
            folders,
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
    // rstest's `fixture` leaves a function that can be called.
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
fn a_scoped_folder_goes_with_its_last_handle_unless_the_test_panics() {
    fn guard() -> TmpPath {
        tmp_path!(scoped)
    }
    let sandbox = Sandbox::running_part(|fails: bool| {
        let tmp = guard();
        drop(tmp.clone());
        assert!(tmp.is_dir() && !fails);
    });
    sandbox.given(false).passes();
    assert_eq!(sandbox.kept().len(), 0);
    for (fails, keep) in [(true, ""), (false, "all")] {
        sandbox.given(fails).command().env("DATADIR_KEEP", keep).ends();
        let [folder] = &sandbox.kept()[..] else { panic!("{:?}", sandbox.kept()) };
        assert!(folder.file_name().unwrap().to_str().unwrap().starts_with("a_scoped_folder_goes"));
    }
}
