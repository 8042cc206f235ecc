//! Tests how datadir's own panics interact with `#[should_panic]`. The tests in `child_tests` pass
//! when run directly. The other tests run them again in a package with different data.

use crate::support::*;
use datadir_runtime::{Copier, DataDir, TmpFactory, TmpPath, data_dir, datadir};

#[datadir]
mod child_tests {
    use super::*;

    #[test]
    #[should_panic]
    fn known_bug(datadir: DataDir) {
        datadir.golden("right.txt").assert_text("wrong");
    }

    #[test]
    #[should_panic(expected = "the output differs")]
    fn known_bug_in_a_helper(_: DataDir) {
        data_dir!().golden("right.txt").assert_text("wrong");
    }

    #[rstest::rstest]
    #[case("right")]
    #[should_panic]
    #[case::known_bug("wrong")]
    fn by_case(#[case] output: &str, datadir: DataDir) {
        datadir.golden("right.txt").assert_text(output);
    }

    #[rstest::rstest]
    #[case("wrong")]
    #[should_panic]
    #[case("also wrong")]
    #[should_panic]
    #[allow(unused_attributes, clippy::duplicated_attributes, reason = "one case gets both")]
    fn by_case_and_function(#[case] output: &str, datadir: DataDir) {
        datadir.golden("right.txt").assert_text(output);
    }

    #[test]
    #[should_panic(expected = "overflow")]
    fn by_key(datadir: DataDir) {
        assert!(!datadir.read("overflow.bin").is_empty(), "overflow");
    }

    #[rstest::rstest]
    #[should_panic(expected = "overflow")]
    #[case("overflow.bin")]
    fn case_with_a_text(#[case] key: &str, datadir: DataDir) {
        assert!(!datadir.read(key).is_empty(), "overflow");
    }

    #[rstest::rstest(
        key,
        case::passing("right.txt"),
        #[should_panic(expected = "overflow")]
        case("overflow.bin")
    )]
    fn compact_case(key: &str, datadir: DataDir) {
        assert!(!datadir.read(key).is_empty(), "overflow");
    }

    #[test]
    #[should_panic(expected = "overflow")]
    fn unwrapped(datadir: DataDir) {
        assert!(datadir.try_path("overflow.bin").unwrap().is_dir(), "overflow");
    }

    #[tokio::test]
    #[should_panic(expected = "underflow")]
    async fn underflow(datadir: DataDir) {
        datadir.golden("right.txt").assert_text("right");
        panic!("underflow");
    }

    #[test]
    #[should_panic(expected = "should_panic")]
    fn by_path(datadir: DataDir) {
        datadir.golden("right.txt").assert_text("right");
        panic!("should_panic");
    }

    #[test]
    #[should_panic(expected = "absent.txt")]
    fn whole_key(datadir: DataDir) {
        datadir.path("absent.txt");
    }
}

const FILE: &str = "tests/testsuite/attribute/should_panic/right.txt";

#[test]
fn an_update_never_stores_the_expected_mismatch() {
    let sandbox = Sandbox::new().with_copy_of("tests/testsuite/attribute/should_panic");
    let skips = ["--skip", "underflow", "--skip", "by_path"];
    let update = || sandbox.tests("child_tests::").args(skips).updating().passes();
    let stderr = sandbox.unchanged_by(update).stderr;
    assert_eq!(
        stderr
            .matches(
                "the mismatch is the panic that testsuite::attribute::should_panic::child_tests::"
            )
            .count(),
        5,
        "{stderr}"
    );
}

/// A way to cause a datadir error whose message includes a name that contains "overflow".
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
enum Mistake {
    #[default]
    None,
    TryPath,
    TryGlob,
    MacroOnThread,
    TmpRead,
    Copier,
    BrokenSymlink,
    InvalidGlob,
    InvalidName,
}

#[datadir]
#[test]
#[should_panic(expected = "overflow")]
fn on_a_thread(datadir: DataDir, tmp: TmpPath, factory: TmpFactory) {
    let thread = std::thread::spawn(move || match child_arg() {
        Mistake::None => panic!("overflow"),
        Mistake::TryPath => drop(datadir.try_path("overflow.bin").unwrap()),
        Mistake::TryGlob => drop(datadir.try_glob("overflow.*").unwrap()),
        Mistake::MacroOnThread => drop(data_dir!().path("overflow.bin")),
        Mistake::TmpRead => drop(tmp.read("overflow.bin")),
        Mistake::Copier => Copier::new(tmp.join("overflow.bin")).copy_to(&tmp).unwrap(),
        Mistake::BrokenSymlink => drop(datadir.glob("overflow_link/*.bin")),
        Mistake::InvalidGlob => drop(datadir.glob("overflow[")),
        Mistake::InvalidName => drop(factory.mktemp("overflow/a")),
    });
    std::panic::resume_unwind(thread.join().unwrap_err());
}

#[test]
#[cfg(unix)]
fn a_name_in_an_error_never_matches_the_expected_text_on_any_thread() {
    use Mistake::*;
    let sandbox = Sandbox::<Mistake>::with_arg_type();
    for mistake in
        [TryPath, TryGlob, MacroOnThread, TmpRead, Copier, InvalidGlob, InvalidName, BrokenSymlink]
    {
        if matches!(mistake, BrokenSymlink) {
            sandbox.symlink("tests/data/overflow_link", "gone");
        }
        let output = sandbox.given(mistake).tests("on_a_thread").run_unchecked();
        assert!(!output.success, "{mistake:?} passed");
        output.says("this is not the panic that the test expects");
    }
}

#[test]
fn an_unexpected_mismatch_is_updated() {
    let sandbox = Sandbox::new();
    for test in ["child_tests::underflow", "child_tests::by_case::case_1"] {
        sandbox.put(FILE, "stale");
        sandbox.tests(test).updating().passes();
        assert_eq!(sandbox.text(FILE), "right");
    }
}

#[test]
fn a_name_in_a_failed_lookup_or_mismatch_does_not_match_the_expected_text() {
    let sandbox = Sandbox::new();
    let others = [
        "child_tests::unwrapped",
        "child_tests::underflow",
        "child_tests::by_path",
        "child_tests::case_with_a_text",
        "child_tests::compact_case::case_2",
    ]
    .map(|test| sandbox.full_name(test));
    for stored in [None, Some("other")] {
        if let Some(text) = stored {
            sandbox.put(FILE, text);
        }
        let output =
            sandbox.tests("child_tests::by_key").args(&others).fails().says("0 passed; 6 failed");
        assert_eq!(output.stdout.matches("this is not the panic that the test expects").count(), 6);
    }
}
