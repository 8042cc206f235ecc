//! Tests for `each`, which generates one test per matching path. The tests at the end of this file
//! run those in `suites` again, in a package whose files have changed.

use std::fs;

use crate::support::*;
use datadir_runtime::{Case, DataDir, TmpPath, datadir};

mod suites {
    use super::*;

    #[datadir(each = "tests/testsuite/attribute/each/names/*")]
    #[test]
    fn names(case: Case) {
        assert_eq!(read(case.path()).trim_end(), case.name());
        assert_eq!(case.path(), case.source());
    }

    #[datadir(each = "tests/testsuite/attribute/each/dirs/*/")]
    #[test]
    fn dirs(datadir: DataDir, case: &Case) {
        assert_eq!(datadir.search_dirs()[0], case.source());
        assert!(datadir.search_dirs()[1].ends_with("each/suites/dirs"));
        assert!(case.source().ends_with(case.name()));
        datadir.golden("expected.txt").assert_text(datadir.read_to_string("input.txt"));
    }

    #[datadir(each = "tests/testsuite/attribute/each/upper/*.in")]
    #[test]
    fn files(datadir: DataDir, case: Case) -> std::io::Result<()> {
        let output = fs::read_to_string(case.path())?.to_uppercase();
        datadir.golden(format!("{}.out", case.name())).assert_text(output);
        Ok(())
    }

    #[datadir(each = "tests/testsuite/attribute/each/**/x.txt", copy)]
    #[tokio::test]
    async fn copies(case: Case, tmp: TmpPath) -> Result<(), String> {
        tokio::task::yield_now().await;
        assert_eq!(case.path(), tmp.join("x.txt"));
        fs::write(case.path(), "ruined").unwrap();
        if read(case.source()).len() == 2 { Ok(()) } else { Err("not one letter".into()) }
    }

    #[tokio::test(flavor = "multi_thread")]
    #[datadir(each = "tests/testsuite/attribute/each/dirs/first", copy = "once")]
    #[serial_test::serial]
    async fn below_tokio(case: Case, tmp: TmpPath) {
        assert_eq!(case.path(), tmp.join("first"));
        assert_eq!(case.path().names(), ["expected.txt", "input.txt"]);
    }

    #[datadir(each = "tests/testsuite/attribute/each/upper/*.in")]
    #[test]
    #[should_panic(expected = "not a number")]
    fn rejects(case: Case) {
        read(case.path()).trim().parse::<u8>().expect("not a number");
    }
}

#[datadir(each = "tests/testsuite/attribute/each/upper/one.in")]
mod own_test_attribute {
    use test_log::test;

    const NAME: &str = "one";

    #[test]
    fn in_module(case: datadir_runtime::Case) {
        assert_eq!(case.name(), self::NAME);
    }

    #[test]
    #[ignore = "shows that the attribute is passed on"]
    fn ignored(case: datadir_runtime::Case) {
        assert_eq!(case.name(), NAME);
    }
}

#[datadir(each = "tests/testsuite/attribute/each/upper/one.in")]
#[test]
#[should_panic]
fn panics_or_returns() -> Result<(), ()> {
    let returns: bool = child_arg();
    if returns { Err(()) } else { panic!() }
}

#[test]
fn a_returned_error_does_not_satisfy_should_panic() {
    let sandbox = Sandbox::<bool>::with_arg_type().with_copy_of("tests/testsuite/attribute/each");
    sandbox.given(true).tests("panics_or_returns::one").fails().says("did not panic");
}

/// Creates a sandbox with a copy of this file's cases.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new().with_copy_of("tests/testsuite/attribute/each");
    sandbox.put("tests/data/input.txt", "shared\n");
    sandbox
}

#[test]
fn test_names_are_derived_from_the_paths_of_the_cases() {
    let sandbox = Sandbox::new();
    let list = sandbox.tests("suites::").arg("--list").passes();
    let names = list.listed_tests(&sandbox.full_name("suites::"));
    let expected = "below_tokio::added_since_build below_tokio::first
        copies::added_since_build copies::nested_a_x_txt copies::nested_b_x_txt
        dirs::added_since_build dirs::first dirs::second_v2
        files::added_since_build files::one_in files::two_in
        names::_1 names::a_b names::a_b_0a84a4 names::added_since_build names::added_since_build_2fd834 names::fn_ names::日本
        rejects::added_since_build rejects::one_in rejects::two_in";
    assert_eq!(names, expected.split_whitespace().collect::<Vec<_>>());
    sandbox.tests("own_test_attribute::ignored").passes().says("0 passed; 0 failed; 2 ignored");
}

#[test]
fn a_file_added_since_the_build_is_run() {
    let sandbox = sandbox();
    let each = sandbox.join("tests/testsuite/attribute/each");
    for (name, text) in [
        ("names/new", "new"),
        ("upper/new.in", "new"),
        ("upper/new.out", "NEW"),
        ("nested/c/x.txt", "c\n"),
    ] {
        each.put(name, text);
    }
    let output = sandbox.tests("suites::").arg("--nocapture").passes().says("21 passed");
    assert_eq!(output.stderr.matches("which was added after the build").count(), 4);

    for (name, text) in [
        ("names/bad", "?"),
        ("names/worse", "?"),
        ("upper/new.in", "7"),
        ("nested/c/x.txt", "long"),
    ] {
        each.put(name, text);
    }
    let failed = |list: &str| {
        format!(
            "these cases were added after the build, and failed:\n  {}/{list}\n",
            each.display()
        )
    };
    sandbox
        .tests("suites::")
        .fails()
        .says("17 passed; 4 failed")
        .says("suites::rejects::added_since_build ... FAILED")
        .says(failed(&format!("names/bad\n  {}/names/worse", each.display())))
        .says(failed("nested/c/x.txt"))
        .says("Error: \"not one letter\"");
    assert_eq!(sandbox.kept().iter().filter(|path| path.join("x.txt").exists()).count(), 1);
}

#[test]
fn an_async_case_that_returns_an_error_fails() {
    let sandbox = sandbox();
    sandbox.put("tests/testsuite/attribute/each/nested/a/x.txt", "long");
    sandbox
        .tests("suites::copies")
        .fails()
        .says("suites::copies::nested_a_x_txt ... FAILED")
        .says("2 passed; 1 failed")
        .says("the test returned a failure");
}

#[test]
fn a_removed_case_does_not_fail_unless_all_are_gone() {
    let sandbox = sandbox();
    for name in ["names/1", "upper/one.in", "nested/a/x.txt"] {
        fs::remove_file(sandbox.join("tests/testsuite/attribute/each").join(name)).unwrap();
    }
    sandbox.tests("suites::").passes().says("21 passed");
    fs::remove_dir_all(sandbox.join("tests/testsuite/attribute/each")).unwrap();
    let output = sandbox.tests("suites::").fails().says("0 passed; 21 failed");
    assert_eq!(output.stdout.matches("every case has been removed").count(), 15);
    assert_eq!(output.stdout.matches("matches nothing: there is no directory").count(), 6);
}

#[test]
fn cases_fail_independently_and_new_golden_files_go_in_the_case_dir() {
    let sandbox = sandbox();
    sandbox.put("tests/testsuite/attribute/each/upper/one.in", b"\xff");
    sandbox
        .tests("suites::files")
        .fails()
        .says("2 passed; 1 failed")
        .says("valid UTF-8")
        .says("the test returned a failure");

    for (filter, golden) in [
        ("suites::dirs::first", "dirs/first/expected.txt"),
        ("suites::files::two_in", "upper/two.out"),
    ] {
        let path = sandbox.join("tests/testsuite/attribute/each").join(golden);
        let old = read(&path);
        fs::remove_file(&path).unwrap();
        sandbox.tests(filter).updating().passes();
        assert_eq!(read(path), old);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn any_file_name_makes_a_distinct_test() {
    use std::os::unix::ffi::OsStrExt;

    let project = Project::new();
    let package = project.package("app", "");
    let names: [&[u8]; 14] = [
        b"caf\xe9",
        b"caf\xe8",
        b"-",
        b"_",
        b"self",
        b"Self",
        b"a b",
        b"a.b",
        b"\"\\\n",
        "😀".as_bytes(),
        "é".as_bytes(),
        "e\u{301}".as_bytes(),
        "²".as_bytes(),
        &[b'n'; 255],
    ];
    for name in names {
        package.join("cases").put(std::ffi::OsStr::from_bytes(name), name);
    }
    let test = "#[datadir_runtime::datadir(each = \"cases/*\", copy)] #[test] fn t(case: datadir_runtime::Case) {
        assert_eq!(std::fs::read(case.path()).unwrap(), case.source().file_name().unwrap().as_encoded_bytes());
    }";
    let run = || {
        package.put("tests/it.rs", test);
        project
            .cargo(&package, "test --test it -- --nocapture")
            .passes()
            .never_says("warning")
            .never_says("after the build")
    };
    let before = run().says("15 passed").stdout;
    package.put("cases/a+b", "a+b");
    let after = run().says("16 passed");
    for name in before.split(' ').filter(|word| word.starts_with("t::")) {
        assert!(after.stdout.contains(&format!("{name} ")), "{name} has a new name");
    }
}
