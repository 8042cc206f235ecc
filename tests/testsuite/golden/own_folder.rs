//! Where golden keys are looked for under the option `golden`, and under `each`. The tests in
//! `suites` pass as they are; the others run them again in a package with other data.

use std::fs;

use crate::support::*;
use datadir_runtime::{Case, DataDir, data_dir, datadir, tmp_path};

#[datadir(golden = "tests/testsuite/golden/own_folder/expected")]
mod suites {
    use super::*;

    #[test]
    fn plain(datadir: DataDir) {
        datadir.golden("shared").assert_text(datadir.read_to_string("input.txt"));
    }

    #[datadir(
        each = "tests/testsuite/golden/own_folder/source/**/*.txt",
        golden = "tests/testsuite/golden/own_folder/target"
    )]
    #[test]
    fn formats(case: Case, datadir: DataDir) {
        case.golden().assert_text(case.read_to_string().to_uppercase());
        datadir
            .golden(case.relative().file_name().unwrap())
            .assert_text(case.read_to_string().to_uppercase());
    }

    #[datadir(
        each = "tests/testsuite/golden/own_folder/projects/*/*/",
        golden = "tests/testsuite/golden/own_folder/stored",
        copy
    )]
    #[test]
    fn folders(case: Case, datadir: DataDir) {
        case.golden().skip("note").assert_tree(case.path());
        datadir.golden("note").assert_text("note");
    }
}

/// What `without::beside` does besides comparing its case with itself.
#[derive(Default, Serialize, Deserialize)]
enum Also {
    #[default]
    Nothing,
    ChangesTheOutput,
    Records,
    StoresThroughALink,
    StoresAmongTheCases,
    StoresWithExtension(String),
    StoresOverAnotherCase,
    StoresATreeOverAnotherCase,
    StoresItsNameInASharedFile,
}

#[datadir(each = "tests/testsuite/golden/own_folder/source/**/*.txt")]
mod without {
    use super::*;

    /// A formatter that does nothing. The root exists only where a test below makes it.
    #[datadir(root = "tests/testsuite/golden/own_folder/root")]
    #[test]
    fn by_root(case: Case, datadir: DataDir) {
        datadir.golden("a.txt").assert_text(case.read_to_string());
    }

    #[datadir(
        each = "tests/testsuite/golden/own_folder/projects/*/*/",
        root = "tests/testsuite/golden/own_folder/root",
        copy
    )]
    #[test]
    fn folder_with_root(case: Case, datadir: DataDir) {
        datadir.golden("in").assert_file(case.path().join("in"));
    }

    #[test]
    fn beside(case: Case, datadir: DataDir) {
        case.golden().assert_text(case.read_to_string());
        let relative = case.relative().to_str().unwrap();
        match part() {
            Also::Nothing => {}
            Also::ChangesTheOutput => case.golden().assert_text("changed"),
            Also::Records => drop(datadir.record("answer.json", || relative)),
            Also::StoresThroughALink => {
                data_dir!(root = "./link").golden("linked.txt").assert_text("")
            }
            Also::StoresAmongTheCases => {
                let helper = data_dir!(root = "tests/testsuite/golden/own_folder/source");
                helper.golden("from_a_helper.txt").assert_text("");
            }
            Also::StoresWithExtension(extension) => {
                case.golden().with_extension(extension).assert_text("")
            }
            Also::StoresOverAnotherCase => datadir.golden("sub/a.txt").assert_text(""),
            Also::StoresATreeOverAnotherCase => datadir.golden("sub").assert_tree(&*tmp_path!()),
            Also::StoresItsNameInASharedFile => datadir.golden("input.txt").assert_text(relative),
        }
    }

    #[datadir(each = "tests/testsuite/golden/own_folder/source/sub/*.txt", copy)]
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

fn sandbox() -> Sandbox<Also> {
    let sandbox = Sandbox::for_part().with_copy_of("tests/testsuite/golden/own_folder");
    sandbox.put("tests/data/input.txt", "shared\n");
    sandbox
}

fn update(sandbox: &Sandbox<Also>, filter: &str) -> Output {
    sandbox.tests(filter).updating().ends()
}

#[test]
fn keys_are_looked_for_and_created_only_below_the_folder() {
    let sandbox = sandbox();
    let top = sandbox.join("tests/testsuite/golden/own_folder");
    for folder in ["expected", "target", "stored"] {
        fs::remove_dir_all(top.join(folder)).unwrap();
    }
    sandbox.put("tests/data/shared", "an input");
    let levels = [
        "testsuite/golden/own_folder/suites/plain/",
        "testsuite/golden/own_folder/suites/",
        "testsuite/golden/own_folder/",
        "testsuite/golden/",
        "testsuite/",
        "",
    ];
    let searched: String = levels
        .map(|level| {
            format!("\n  tests/testsuite/golden/own_folder/expected/{level}  (does not exist)")
        })
        .concat();
    sandbox
        .tests("suites::")
        .fails()
        .says("2 passed; 4 failed")
        .says(format!(":{searched}\nactual output"))
        .says(
            ":\n  tests/testsuite/golden/own_folder/target/sub/  (does not exist)\nactual output",
        );

    let before = files(&top);
    assert!(update(&sandbox, "suites::").success);
    let new: Vec<String> = files(&top).into_iter().filter(|file| !before.contains(file)).collect();
    assert_eq!(
        new,
        [
            "expected/testsuite/golden/own_folder/suites/plain/shared",
            "stored/sub/one/in",
            "stored/sub/one/note",
            "target/a.txt",
            "target/sub/a.txt"
        ]
    );
    sandbox.tests("suites::").passes();

    // Never further along, where a file of the same name lies.
    fs::remove_file(top.join("target/sub/a.txt")).unwrap();
    top.put("source/sub/a.txt", "a\n");
    sandbox.tests("suites::formats::sub_a_txt").fails().says("no golden file \"a.txt\"");
}

#[test]
fn a_root_that_is_meant_for_the_expected_files_fails() {
    let sandbox = sandbox();
    sandbox.put("tests/testsuite/golden/own_folder/root/sub/a.txt", "SUB A\n");
    sandbox.tests("without::by_root").fails()
        .says("2 passed; 1 failed")
        .says("finds the case's own file, tests/testsuite/golden/own_folder/source/sub/a.txt, instead of tests/testsuite/golden/own_folder/root/sub/a.txt")
        .says("with `golden = \"tests/testsuite/golden/own_folder/root\"`");
    sandbox.put("tests/testsuite/golden/own_folder/root/a.txt", "A\n");
    sandbox.unchanged_by(|| update(&sandbox, "without::by_root")).says("1 passed; 2 failed");
}

#[test]
fn so_does_one_for_cases_that_are_folders() {
    let sandbox = sandbox();
    sandbox.put(
        "tests/testsuite/golden/own_folder/root/in",
        "a shared file, which the case overrides",
    );
    sandbox.tests("without::folder_with_root").passes();
    sandbox.put("tests/testsuite/golden/own_folder/root/sub/one/in", "formatted");
    sandbox
        .tests("without::folder_with_root")
        .fails()
        .says("projects/sub/one/in, instead of tests/testsuite/golden/own_folder/root/sub/one/in");
}

#[test]
fn an_update_spares_the_other_cases() {
    let sandbox = sandbox();
    for also in [Also::StoresOverAnotherCase, Also::StoresATreeOverAnotherCase] {
        sandbox.given(also);
        sandbox.unchanged_by(|| update(&sandbox, "without::beside::a_txt")).says(
            "overwrite tests/testsuite/golden/own_folder/source/sub/a.txt, which is a case of the test's own `each`",
        );
    }
}

#[test]
fn two_cases_of_one_name_are_two_tests() {
    let sandbox = sandbox();
    sandbox.given(Also::StoresItsNameInASharedFile);
    update(&sandbox, "without::beside").says("two tests expect different").says("(at sub/a.txt)");
}

#[test]
fn a_case_is_an_input_and_comes_first_in_a_failure() {
    let sandbox = sandbox();
    sandbox.given(Also::ChangesTheOutput);
    sandbox
        .unchanged_by(|| update(&sandbox, "without::beside::a_txt"))
        .says(
            "that would overwrite the test's input tests/testsuite/golden/own_folder/source/a.txt",
        )
        .says("datadir: the test's inputs:\n  tests/testsuite/golden/own_folder/source/a.txt\n\n");
}

#[test]
fn an_update_makes_no_new_case() {
    let sandbox = sandbox();
    let why = "would add a case to the test's own `each`";
    sandbox.given(Also::StoresWithExtension("want.txt".into()));
    sandbox
        .unchanged_by(|| update(&sandbox, "without::beside"))
        .says("1 passed; 2 failed")
        .says(why);
    sandbox.given(Also::StoresAmongTheCases);
    sandbox.unchanged_by(|| update(&sandbox, "without::beside")).says(why);
    #[cfg(unix)]
    {
        sandbox.link("link", "tests/testsuite/golden/own_folder/source");
        sandbox.given(Also::StoresThroughALink);
        sandbox.unchanged_by(|| update(&sandbox, "without::beside")).says(why);
    }
    sandbox.given(Also::StoresWithExtension("want".into()));
    update(&sandbox, "without::beside").expect_success(true);
    assert!(sandbox.join("tests/testsuite/golden/own_folder/source/sub/a.want").exists());
}

#[test]
fn cases_that_share_a_recording_are_told_in_the_run_that_makes_it() {
    let sandbox = sandbox();
    sandbox.put("tests/testsuite/golden/own_folder/source/b.txt", "");
    sandbox.given(Also::Records);
    let run = || sandbox.tests("without::beside").arg("--test-threads=1").passes();
    let first = run().says("case \"b\" replays").says("case \"a\" has just recorded");
    assert_eq!(first.stderr.matches("replays").count(), 1);
    run().never_says("datadir:");
}

#[test]
fn a_sibling_is_looked_for_in_the_cases_folder_alone() {
    let sandbox = sandbox();
    fs::rename(
        sandbox.join("tests/testsuite/golden/own_folder/source/sub/a.args"),
        sandbox.join("tests/data/a.args"),
    )
    .unwrap();
    sandbox
        .tests("without::siblings")
        .fails()
        .says("no test data \"a.args\"")
        .says(":\n  tests/testsuite/golden/own_folder/source/sub/\n");
}
