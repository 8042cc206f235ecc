//! Where golden keys are looked for under the option `golden`, and under `each`. The tests in
//! `suites` pass as they are; the others run them again in a package with other data.

mod support;

use std::fs;

use datadir_runtime::{Case, DataDir, data_dir, datadir};
use support::*;

#[datadir(golden = "tests/golden_option/expected")]
mod suites {
    use super::*;

    #[test]
    fn plain(datadir: DataDir) {
        datadir.golden("shared").assert_text(datadir.read_to_string("input.txt"));
    }

    #[datadir(each = "tests/golden_option/source/**/*.txt", golden = "tests/golden_option/target")]
    #[test]
    fn formats(case: Case, datadir: DataDir) {
        case.golden().assert_text(case.read_to_string().to_uppercase());
        datadir
            .golden(case.relative().file_name().unwrap())
            .assert_text(case.read_to_string().to_uppercase());
    }

    #[datadir(
        each = "tests/golden_option/projects/*/*/",
        golden = "tests/golden_option/stored",
        copy
    )]
    #[test]
    fn folders(case: Case, datadir: DataDir) {
        case.golden().skip("note").assert_tree(case.path());
        datadir.golden("note").assert_text("note");
    }
}

#[datadir(each = "tests/golden_option/source/**/*.txt")]
mod without {
    use super::*;

    /// A formatter that does nothing. The root exists only where a test below makes it.
    #[datadir(root = "tests/golden_option/root")]
    #[test]
    fn by_root(case: Case, datadir: DataDir) {
        datadir.golden("a.txt").assert_text(case.read_to_string());
    }

    #[datadir(each = "tests/golden_option/projects/*/*/", root = "tests/golden_option/root")]
    #[test]
    fn folder_with_root(case: Case, datadir: DataDir) {
        datadir.golden("in").assert_file(case.path().join("in"));
    }

    #[test]
    fn beside(case: Case, datadir: DataDir) {
        case.golden().assert_text(case.read_to_string() + &var("MORE"));
        match var("NEW").as_str() {
            "" => {}
            "record" => drop(datadir.record("answer.json", || case.relative().to_str().unwrap())),
            "linked.txt" => data_dir!(root = "./link").golden("linked.txt").assert_text(""),
            key => data_dir!(root = "tests/golden_option/source").golden(key).assert_text(""),
        }
        if let extension @ ("want.txt" | "want") = var("EXTENSION").as_str() {
            case.golden().with_extension(extension).assert_text("");
        }
        match var("OTHER_CASE").as_str() {
            "file" => datadir.golden("sub/a.txt").assert_text(""),
            "shared" => datadir.golden("input.txt").assert_text(case.relative().to_str().unwrap()),
            "tree" => datadir.golden("sub").assert_tree(&*datadir_runtime::tmp_path!()),
            _ => {}
        }
    }

    #[datadir(each = "tests/golden_option/source/sub/*.txt", copy)]
    #[test]
    fn siblings(case: Case, datadir: DataDir) {
        let args = case.sibling("args");
        assert_eq!((args.with_extension("txt"), read(&args)), (case.path(), "-v\n".into()));
        fs::write(case.path(), "edited").unwrap();
        assert_eq!((case.read(), datadir.read("a.txt")), (b"edited".into(), b"edited".into()));
        assert_eq!(case.relative(), std::path::Path::new("a.txt"));
    }
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new().with_copy_of("tests/golden_option");
    sandbox.put("tests/data/input.txt", "shared\n");
    sandbox
}

fn update(sandbox: &Sandbox, filter: &str) -> Output {
    sandbox.harness(&[filter]).env("DATADIR_UPDATE", "1").start().finish()
}

#[test]
fn keys_are_looked_for_and_created_only_below_the_folder() {
    let sandbox = sandbox();
    let top = sandbox.join("tests/golden_option");
    for folder in ["expected", "target", "stored"] {
        fs::remove_dir_all(top.join(folder)).unwrap();
    }
    sandbox.put("tests/data/shared", "an input");
    let levels = ["golden_option/suites/plain/", "golden_option/suites/", "golden_option/", ""];
    let searched: String = levels
        .map(|level| format!("\n  tests/golden_option/expected/{level}  (no such folder)"))
        .concat();
    (sandbox.harness(&["suites::"]).fails())
        .says("2 passed; 4 failed")
        .says(format!(":{searched}\nactual output"))
        .says(":\n  tests/golden_option/target/sub/  (no such folder)\nactual output");

    let before = files(&top);
    assert!(update(&sandbox, "suites::").success);
    let new: Vec<String> = files(&top).into_iter().filter(|file| !before.contains(file)).collect();
    let expected = "expected/golden_option/suites/plain/shared stored/sub/one/in stored/sub/one/note target/a.txt target/sub/a.txt";
    assert_eq!(new.join(" "), expected);
    sandbox.harness(&["suites::"]).passes();

    // Never further along, where a file of the same name lies.
    fs::remove_file(top.join("target/sub/a.txt")).unwrap();
    top.put("source/sub/a.txt", "a\n");
    sandbox.harness(&["formats::sub_a_txt"]).fails().says("no golden file \"a.txt\"");
}

#[test]
fn a_root_that_is_meant_for_the_expected_files_fails() {
    let sandbox = sandbox();
    sandbox.put("tests/golden_option/root/sub/a.txt", "SUB A\n");
    (sandbox.harness(&["by_root"]).fails())
        .says("2 passed; 1 failed")
        .says("finds the case's own file, tests/golden_option/source/sub/a.txt, and not tests/golden_option/root/sub/a.txt")
        .says("give the option `golden = \"tests/golden_option/root\"`");
    sandbox.put("tests/golden_option/root/a.txt", "A\n");
    sandbox.unchanged_by(|| update(&sandbox, "by_root")).says("1 passed; 2 failed");
}

#[test]
fn so_does_one_for_cases_that_are_folders() {
    let sandbox = sandbox();
    sandbox.put("tests/golden_option/root/in", "a shared file, which the case overrides");
    sandbox.harness(&["folder_with_root"]).passes();
    sandbox.put("tests/golden_option/root/sub/one/in", "formatted");
    (sandbox.harness(&["folder_with_root"]).fails())
        .says("projects/sub/one/in, and not tests/golden_option/root/sub/one/in");
}

#[test]
fn an_update_spares_the_other_cases() {
    let sandbox = sandbox();
    for shape in ["file", "tree"] {
        sandbox.with("OTHER_CASE", shape);
        (sandbox.unchanged_by(|| update(&sandbox, "beside::a_txt"))).says(
            "overwrite tests/golden_option/source/sub/a.txt, a case of the test's own `each`",
        );
    }
}

#[test]
fn two_cases_of_one_name_are_two_tests() {
    let sandbox = sandbox();
    sandbox.with("OTHER_CASE", "shared");
    update(&sandbox, "beside").says("two tests expect different").says("(at sub/a.txt)");
}

#[test]
fn a_case_is_an_input_and_comes_first_in_a_failure() {
    let sandbox = sandbox();
    sandbox.with("MORE", "changed");
    (sandbox.unchanged_by(|| update(&sandbox, "beside::a_txt")))
        .says("that would overwrite the test's input tests/golden_option/source/a.txt")
        .says("datadir: the test's inputs:\n  tests/golden_option/source/a.txt\n\n");
}

#[test]
fn an_update_makes_no_new_case() {
    let sandbox = sandbox();
    let why = "would be a case of the test's own `each`";
    sandbox.with("EXTENSION", "want.txt");
    sandbox.unchanged_by(|| update(&sandbox, "beside")).says("1 passed; 2 failed").says(why);
    sandbox.with("EXTENSION", "").with("NEW", "from_a_helper.txt");
    sandbox.unchanged_by(|| update(&sandbox, "beside")).says(why);
    #[cfg(unix)]
    {
        sandbox.link("link", "tests/golden_option/source");
        sandbox.with("NEW", "linked.txt").unchanged_by(|| update(&sandbox, "beside")).says(why);
    }
    sandbox.with("EXTENSION", "want").with("NEW", "");
    assert!(
        update(&sandbox, "beside").success
            && sandbox.join("tests/golden_option/source/sub/a.want").exists()
    );
}

#[test]
fn cases_that_share_a_recording_are_told_in_the_run_that_makes_it() {
    let sandbox = sandbox();
    sandbox.put("tests/golden_option/source/b.txt", "");
    let run = || sandbox.harness(&["beside", "--test-threads=1"]).env("NEW", "record").passes();
    let first = run().says("case \"b\" replays").says("case \"a\" has just recorded");
    assert_eq!(first.stderr.matches("replays").count(), 1);
    run().never_says("datadir:");
}

#[test]
fn a_sibling_is_looked_for_in_the_cases_folder_alone() {
    let sandbox = sandbox();
    fs::rename(
        sandbox.join("tests/golden_option/source/sub/a.args"),
        sandbox.join("tests/data/a.args"),
    )
    .unwrap();
    (sandbox.harness(&["siblings"]).fails())
        .says("no test data \"a.args\"")
        .says(":\n  tests/golden_option/source/sub/\n");
}
