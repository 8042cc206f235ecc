//! Tests where golden keys are looked up with the `golden` option and with `each`. The tests in
//! `suites` pass when run directly. The other tests run them again in a package with different
//! data.

use std::fs;

use crate::support::*;
use datadir_runtime::{Case, DataDir, data_dir, datadir, tmp_path};

#[datadir(golden = "tests/testsuite/golden/golden_dir/expected")]
mod suites {
    use super::*;

    #[test]
    fn plain(datadir: DataDir) {
        datadir.golden("shared").assert_text(datadir.read_to_string("input.txt"));
    }

    #[datadir(
        each = "tests/testsuite/golden/golden_dir/source/**/*.txt",
        golden = "tests/testsuite/golden/golden_dir/target"
    )]
    #[test]
    fn formats(case: Case, datadir: DataDir) {
        case.golden().assert_text(case.read_to_string().to_uppercase());
        datadir
            .golden(case.relative().file_name().unwrap())
            .assert_text(case.read_to_string().to_uppercase());
    }

    #[datadir(
        each = "tests/testsuite/golden/golden_dir/projects/*/*/",
        golden = "tests/testsuite/golden/golden_dir/stored",
        copy
    )]
    #[test]
    fn dirs(case: Case, datadir: DataDir) {
        case.golden().skip("note").assert_tree(case.path());
        datadir.golden("note").assert_text("note");
    }
}

/// What `no_golden_option::beside` does after it has compared its case with itself.
#[derive(Default, Serialize, Deserialize)]
enum ExtraStep {
    #[default]
    Nothing,
    ChangesTheOutput,
    Records,
    StoresThroughASymlink,
    StoresAmongTheCases,
    StoresWithExtension(String),
    StoresOverAnotherCase,
    StoresATreeOverAnotherCase,
    StoresItsNameInASharedFile,
}

#[datadir(each = "tests/testsuite/golden/golden_dir/source/**/*.txt")]
mod no_golden_option {
    use super::*;

    /// Tests a formatter that changes nothing. The root exists only if a test below creates it.
    #[datadir(root = "tests/testsuite/golden/golden_dir/root")]
    #[test]
    fn by_root(case: Case, datadir: DataDir) {
        datadir.golden("a.txt").assert_text(case.read_to_string());
    }

    #[datadir(
        each = "tests/testsuite/golden/golden_dir/projects/*/*/",
        root = "tests/testsuite/golden/golden_dir/root",
        copy
    )]
    #[test]
    fn dir_with_root(case: Case, datadir: DataDir) {
        datadir.golden("in").assert_file(case.path().join("in"));
    }

    #[test]
    fn beside(case: Case, datadir: DataDir) {
        case.golden().assert_text(case.read_to_string());
        let relative = case.relative().to_str().unwrap();
        match child_arg() {
            ExtraStep::Nothing => {}
            ExtraStep::ChangesTheOutput => case.golden().assert_text("changed"),
            ExtraStep::Records => drop(datadir.record("answer.json", || relative)),
            ExtraStep::StoresThroughASymlink => {
                data_dir!(root = "./link").golden("linked.txt").assert_text("")
            }
            ExtraStep::StoresAmongTheCases => {
                let helper = data_dir!(root = "tests/testsuite/golden/golden_dir/source");
                helper.golden("from_a_helper.txt").assert_text("");
            }
            ExtraStep::StoresWithExtension(extension) => {
                case.golden().with_extension(extension).assert_text("")
            }
            ExtraStep::StoresOverAnotherCase => datadir.golden("sub/a.txt").assert_text(""),
            ExtraStep::StoresATreeOverAnotherCase => {
                datadir.golden("sub").assert_tree(&*tmp_path!())
            }
            ExtraStep::StoresItsNameInASharedFile => {
                datadir.golden("input.txt").assert_text(relative)
            }
        }
    }

    #[datadir(each = "tests/testsuite/golden/golden_dir/source/sub/*.txt", copy)]
    #[test]
    fn siblings(case: Case, datadir: DataDir) {
        let args = case.sibling("args");
        assert_eq!(args.with_extension("txt"), case.path());
        assert_eq!(read(&args), "-v\n");
        fs::write(case.path(), "edited").unwrap();
        assert_eq!(case.read(), b"edited");
        assert_eq!(datadir.read("a.txt"), b"edited");
        assert_eq!(case.relative(), std::path::Path::new("a.txt"));
    }
}

fn sandbox() -> Sandbox<ExtraStep> {
    let sandbox = Sandbox::with_arg_type().with_copy_of("tests/testsuite/golden/golden_dir");
    sandbox.put("tests/data/input.txt", "shared\n");
    sandbox
}

fn update(sandbox: &Sandbox<ExtraStep>, filter: &str) -> Output {
    sandbox.tests(filter).updating().run_unchecked()
}

#[test]
fn keys_are_looked_up_and_created_only_in_the_golden_dir() {
    let sandbox = sandbox();
    let top = sandbox.join("tests/testsuite/golden/golden_dir");
    for dir in ["expected", "target", "stored"] {
        fs::remove_dir_all(top.join(dir)).unwrap();
    }
    sandbox.put("tests/data/shared", "an input");
    let levels = [
        "testsuite/golden/golden_dir/suites/plain/",
        "testsuite/golden/golden_dir/suites/",
        "testsuite/golden/golden_dir/",
        "testsuite/golden/",
        "testsuite/",
        "",
    ];
    let searched: String = levels
        .map(|level| {
            format!("\n  tests/testsuite/golden/golden_dir/expected/{level}  (does not exist)")
        })
        .concat();
    sandbox
        .tests("suites::")
        .fails()
        .says("2 passed; 4 failed")
        .says(format!(":{searched}\nactual output"))
        .says(
            ":\n  tests/testsuite/golden/golden_dir/target/sub/  (does not exist)\nactual output",
        );

    let before = files(&top);
    assert!(update(&sandbox, "suites::").success);
    let new: Vec<String> = files(&top).into_iter().filter(|file| !before.contains(file)).collect();
    assert_eq!(
        new,
        [
            "expected/testsuite/golden/golden_dir/suites/plain/shared",
            "stored/sub/one/in",
            "stored/sub/one/note",
            "target/a.txt",
            "target/sub/a.txt"
        ]
    );
    sandbox.tests("suites::").passes();

    // The search must not continue to a parent directory that has a file with the same name.
    fs::remove_file(top.join("target/sub/a.txt")).unwrap();
    top.put("source/sub/a.txt", "a\n");
    sandbox.tests("suites::formats::sub_a_txt").fails().says("no golden file \"a.txt\"");
}

#[test]
fn using_root_instead_of_golden_is_an_error() {
    let sandbox = sandbox();
    sandbox.put("tests/testsuite/golden/golden_dir/root/sub/a.txt", "SUB A\n");
    sandbox.tests("no_golden_option::by_root").fails()
        .says("2 passed; 1 failed")
        .says("finds the case's own file, tests/testsuite/golden/golden_dir/source/sub/a.txt, instead of tests/testsuite/golden/golden_dir/root/sub/a.txt")
        .says("with `golden = \"tests/testsuite/golden/golden_dir/root\"`");
    sandbox.put("tests/testsuite/golden/golden_dir/root/a.txt", "A\n");
    sandbox
        .unchanged_by(|| update(&sandbox, "no_golden_option::by_root"))
        .says("1 passed; 2 failed");
}

#[test]
fn using_root_instead_of_golden_is_an_error_for_directory_cases() {
    let sandbox = sandbox();
    sandbox.put(
        "tests/testsuite/golden/golden_dir/root/in",
        "a shared file, which the case overrides",
    );
    sandbox.tests("no_golden_option::dir_with_root").passes();
    sandbox.put("tests/testsuite/golden/golden_dir/root/sub/one/in", "formatted");
    sandbox
        .tests("no_golden_option::dir_with_root")
        .fails()
        .says("projects/sub/one/in, instead of tests/testsuite/golden/golden_dir/root/sub/one/in");
}

#[test]
fn an_update_never_overwrites_another_case() {
    let sandbox = sandbox();
    for step in [ExtraStep::StoresOverAnotherCase, ExtraStep::StoresATreeOverAnotherCase] {
        sandbox.given(step);
        sandbox.unchanged_by(|| update(&sandbox, "no_golden_option::beside::a_txt")).says(
            "overwrite tests/testsuite/golden/golden_dir/source/sub/a.txt, which is a case of the test's own `each`",
        );
    }
}

#[test]
fn two_cases_with_the_same_name_count_as_different_tests() {
    let sandbox = sandbox();
    sandbox.given(ExtraStep::StoresItsNameInASharedFile);
    update(&sandbox, "no_golden_option::beside")
        .says("two tests expect different")
        .says("(at sub/a.txt)");
}

#[test]
fn a_case_is_an_input_and_comes_first_in_a_failure() {
    let sandbox = sandbox();
    sandbox.given(ExtraStep::ChangesTheOutput);
    sandbox
        .unchanged_by(|| update(&sandbox, "no_golden_option::beside::a_txt"))
        .says(
            "that would overwrite the test's input tests/testsuite/golden/golden_dir/source/a.txt",
        )
        .says("datadir: the test's inputs:\n  tests/testsuite/golden/golden_dir/source/a.txt\n\n");
}

#[test]
fn an_update_never_creates_a_new_case() {
    let sandbox = sandbox();
    let why = "would add a case to the test's own `each`";
    sandbox.given(ExtraStep::StoresWithExtension("want.txt".into()));
    sandbox
        .unchanged_by(|| update(&sandbox, "no_golden_option::beside"))
        .says("1 passed; 2 failed")
        .says(why);
    sandbox.given(ExtraStep::StoresAmongTheCases);
    sandbox.unchanged_by(|| update(&sandbox, "no_golden_option::beside")).says(why);
    #[cfg(unix)]
    {
        sandbox.symlink("link", "tests/testsuite/golden/golden_dir/source");
        sandbox.given(ExtraStep::StoresThroughASymlink);
        sandbox.unchanged_by(|| update(&sandbox, "no_golden_option::beside")).says(why);
    }
    sandbox.given(ExtraStep::StoresWithExtension("want".into()));
    update(&sandbox, "no_golden_option::beside").expect_success(true);
    assert!(sandbox.join("tests/testsuite/golden/golden_dir/source/sub/a.want").exists());
}

#[test]
fn a_recording_shared_by_cases_is_reported_in_the_run_that_creates_it() {
    let sandbox = sandbox();
    sandbox.put("tests/testsuite/golden/golden_dir/source/b.txt", "");
    sandbox.given(ExtraStep::Records);
    let run = || sandbox.tests("no_golden_option::beside").arg("--test-threads=1").passes();
    let first = run().says("case \"b\" replays").says("case \"a\" has just recorded");
    assert_eq!(first.stderr.matches("replays").count(), 1);
    run().never_says("datadir:");
}

#[test]
fn a_sibling_is_looked_up_only_in_the_case_dir() {
    let sandbox = sandbox();
    fs::rename(
        sandbox.join("tests/testsuite/golden/golden_dir/source/sub/a.args"),
        sandbox.join("tests/data/a.args"),
    )
    .unwrap();
    sandbox
        .tests("no_golden_option::siblings")
        .fails()
        .says("no test data \"a.args\"")
        .says(":\n  tests/testsuite/golden/golden_dir/source/sub/\n");
}
