//! Tests the error message for a key that is not found.

use crate::support::*;
use datadir_runtime::data_dir;

#[test]
fn the_message_lists_the_searched_dirs() {
    let sandbox = Sandbox::running(|| drop(data_dir!().path("imput.txt")));
    let line = line!() - 1;
    sandbox.put("tests/data/input.txt", "");
    sandbox.create_dir("tests/testsuite/files/not_found");
    sandbox.fails().says(format!("panicked at tests/testsuite/files/not_found.rs:{line}:")).says(
        format!(
            r#"
no test data "imput.txt" for testsuite::files::not_found::the_message_lists_the_searched_dirs
searched these directories, relative to {}:
  tests/testsuite/files/not_found/the_message_lists_the_searched_dirs/  (does not exist)
  tests/testsuite/files/not_found/
  tests/testsuite/files/data/not_found/the_message_lists_the_searched_dirs/  (does not exist)
  tests/testsuite/files/data/not_found/  (does not exist)
  tests/testsuite/files/data/  (does not exist)
  tests/data/testsuite/files/not_found/the_message_lists_the_searched_dirs/  (does not exist)
  tests/data/testsuite/files/not_found/  (does not exist)
  tests/data/testsuite/files/  (does not exist)
  tests/data/testsuite/  (does not exist)
  tests/data/
hint: did you mean "input.txt" in tests/data?
"#,
            sandbox.display()
        ),
    );
}

#[test]
fn every_method_fails_at_the_users_line() {
    let first = line!() + 5;
    let sandbox = Sandbox::running(|| {
        let data = data_dir!(copy);
        let tmp = datadir_runtime::tmp_path!();
        let factory = datadir_runtime::tmp_factory!();
        panic_message(|| &data["x"]);
        panic_message(|| data.dir());
        panic_message(|| data.shared_dir());
        panic_message(|| data.contains(".."));
        panic_message(|| data.source("x"));
        panic_message(|| data.reset("x"));
        panic_message(|| data.read("x"));
        panic_message(|| data.read_to_string("x"));
        panic_message(|| data.read_normalized("x"));
        panic_message(|| data.glob("x"));
        panic_message(|| data.overlay("x"));
        panic_message(|| data.golden("x").assert_text(""));
        panic_message(|| data.golden("x").assert_bytes(""));
        panic_message(|| data.golden("x").assert_matches(""));
        panic_message(|| data.golden("x").assert_tree(&tmp));
        panic_message(|| data.record("..", Vec::new));
        panic_message(|| tmp.write("..", ""));
        panic_message(|| tmp.copy_from("absent"));
        panic_message(|| factory.mktemp(".."));
        panic_message(|| factory.once("..", |_| ()));
        panic_message(|| factory.cached("..", "1", |_| ()));
    });
    let last = line!() - 2;
    let mut output = sandbox.passes();
    for line in first..=last {
        output = output.says(format!("at tests/testsuite/files/not_found.rs:{line}:"));
    }
}

/// Returns the hints for a failed lookup of `key` in a package that contains only `file`.
#[track_caller]
fn hints(file: &str, key: &str, root: &str) -> String {
    fn test(key: String) {
        data_dir!().path(key);
    }
    let sandbox = Sandbox::running_with_arg(test);
    sandbox.put(file, "");
    let output = sandbox.given(key).with_env("DATADIR_ROOT", root).fails();
    let hints = output.stderr.lines().filter_map(|line| line.strip_prefix("hint: "));
    hints.collect::<Vec<_>>().join("\n")
}

#[test]
fn a_similar_name_is_suggested() {
    assert_eq!(
        hints("tests/data/a/input.txt", "a/inptu.txt", ""),
        r#"did you mean "a/input.txt" in tests/data?"#
    );
    assert_eq!(
        hints("tests/testsuite/files/not_found/conf.yaml", "conf.json", ""),
        r#"did you mean "conf.yaml" in tests/testsuite/files/not_found?"#
    );
    assert_eq!(
        hints("tests/testsuite/files/not_found/conf.yaml", "conf", ""),
        r#"did you mean "conf.yaml" in tests/testsuite/files/not_found?"#
    );
    assert_eq!(hints("tests/data/input.txt", "unrelated.bin", ""), "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_difference_in_letter_case_is_pointed_out() {
    assert_eq!(
        hints("tests/data/Sub/A.TXT", "sub/a.txt", ""),
        r#""Sub/A.TXT" in tests/data differs only in letter case"#
    );
}

#[test]
#[cfg(unix)]
fn a_backslash_in_the_key_is_pointed_out() {
    assert_eq!(
        hints("tests/data/sub/a.txt", r"sub\a.txt", ""),
        r#"use `/` instead of `\` in the key: "sub/a.txt" is in tests/data"#
    );
}

#[test]
fn the_data_of_a_renamed_test_or_file_is_pointed_out() {
    assert_eq!(
        hints("tests/testsuite/files/not_found/old_name/in.txt", "in.txt", ""),
        "the key exists under tests/testsuite/files/not_found/old_name; if you renamed or moved this test, rename that directory to tests/testsuite/files/not_found/test"
    );
    assert_eq!(
        hints("tests/data/testsuite/files/old_file/test/in.txt", "in.txt", ""),
        "the key exists under tests/data/testsuite/files/old_file; if you renamed or moved this test, rename that directory to tests/data/testsuite/files/not_found"
    );
}

#[test]
fn a_file_next_to_the_source_is_pointed_out() {
    assert_eq!(
        hints("tests/testsuite/files/in.txt", "in.txt", ""),
        "it is in tests/testsuite/files, which is not searched; move it to tests/data"
    );
}

#[test]
fn an_input_is_not_suggested_for_its_golden_file() {
    let sandbox = Sandbox::running(|| data_dir!().golden("one.html").assert_text(""));
    sandbox.put("tests/data/one.md", "");
    sandbox.fails().says("no golden file").never_says("did you mean");
    sandbox.put("tests/data/one.htm", "");
    sandbox.fails().says(r#"did you mean "one.htm""#);
}

#[test]
fn a_conventional_root_is_suggested() {
    assert_eq!(
        hints("tests/fixtures/in.txt", "in.txt", ""),
        r#"it is in tests/fixtures; to search there, set `root = "fixtures"`"#
    );
    assert_eq!(
        hints("testdata/in.txt", "in.txt", ""),
        r#"it is in testdata; to search there, set `root = "testdata"`"#
    );
}

#[test]
fn a_key_relative_to_the_package_is_corrected() {
    assert_eq!(
        hints("tests/data/in.txt", "tests/data/in.txt", ""),
        r#"a key is relative to these directories, not to the package; use the key "in.txt""#
    );
}

#[test]
fn a_missing_root_is_pointed_out() {
    assert_eq!(
        hints("README", "in.txt", "fixturs"),
        r#"the root "fixturs" does not exist; check the `root` option and DATADIR_ROOT"#
    );
    assert_eq!(
        hints("README", "in.txt", ""),
        r#"no data directory exists yet; create tests/data, or set `root = "..."` to use your own"#
    );
}

#[test]
fn a_nonexistent_package_dir_is_an_error() {
    let sandbox = Sandbox::running(|| drop(data_dir!()));
    let output = sandbox.command().env("DATADIR_PACKAGE_DIR", "/no/such").fails();
    output.says("DATADIR_PACKAGE_DIR is ").says("/no/such, which is not a directory");
}

#[test]
fn shared_dir_without_a_root_suggests_the_root_option() {
    let sandbox = Sandbox::running(|| drop(data_dir!().shared_dir()));
    sandbox.create_dir("tests/testsuite/files/not_found");
    sandbox.fails().says("create tests/data, or set `root = ");
    sandbox.create_dir("tests/fixtures");
    sandbox.fails().says("hint: tests/fixtures exists; to use it, set `root = \"fixtures\"`");
}

#[test]
fn suggestions_stop_after_many_failed_lookups_only_in_a_large_dir() {
    let sandbox = Sandbox::running(|| {
        let has_hint =
            |key| data_dir!().try_path(key).unwrap_err().to_string().contains("did you mean");
        assert!(has_hint("large/input7.tx"));
        assert!((0..20).all(|_| has_hint("small/input.tx")));
        assert!(!(0..20).all(|_| has_hint("large/input7.tx")));
    });
    for number in 0..60 {
        sandbox.put(format!("tests/data/large/input{number}.txt"), "");
    }
    sandbox.put("tests/data/small/input.txt", "");
    sandbox.passes();
}
