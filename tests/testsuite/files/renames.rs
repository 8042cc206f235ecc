//! Tests the hint about data that was left behind when its test was renamed or moved.

use std::fs;

use datadir_runtime::data_dir;

use crate::support::*;

const FILE_DIR: &str = "tests/testsuite/files/renames";

fn ask(test: String) {
    match &*test {
        "c" => c(),
        "g::a" => g::a(),
        "g::b" => g::b(),
        "g::h::a" => g::h::a(),
        other => panic!("no function {other}"),
    }
}

fn c() {
    data_dir!().path("in.txt");
}

mod g {
    use super::*;

    pub fn a() {
        data_dir!().path("in.txt");
    }

    pub fn b() {
        data_dir!().path("in.txt");
    }

    pub mod h {
        use super::*;

        pub fn a() {
            data_dir!().path("in.txt");
        }
    }
}

fn with_the_key_in(dirs: &[&str]) -> Sandbox<String> {
    let sandbox = Sandbox::running_with_arg(ask);
    for dir in dirs {
        sandbox.put(format!("{FILE_DIR}/{dir}/in.txt"), "");
    }
    sandbox
}

/// Returns the hint for a failed lookup in `test`, with paths relative to this file's data
/// directory.
#[track_caller]
fn hint(sandbox: &Sandbox<String>, test: &str) -> String {
    sandbox.given(test).fails().after("hint: ").replace(&format!("{FILE_DIR}/"), "")
}

fn advice(from: &str, to: &str) -> String {
    format!(
        "the key exists under {from}; if you renamed or moved this test, rename that directory to {to}"
    )
}

#[test]
fn each_test_that_moved_into_a_module_gets_a_hint_for_its_own_dir() {
    let sandbox = with_the_key_in(&["a", "b"]);
    assert_eq!(hint(&sandbox, "g::a"), advice("a", "g/a"));
    assert_eq!(hint(&sandbox, "g::b"), advice("b", "g/b"));
    assert_eq!(hint(&sandbox, "g::h::a"), advice("a", "g/h/a"));

    let data = sandbox.join(FILE_DIR);
    fs::rename(data.join("a"), data.create_dir("g").join("a")).unwrap();
    sandbox.given("g::a").passes();
    assert_eq!(hint(&sandbox, "g::b"), advice("b", "g/b"));
}

#[test]
fn a_test_that_moved_out_of_a_module_gets_a_hint_for_its_own_dir() {
    let sandbox = with_the_key_in(&["old/c", "old/d", "e"]);
    assert_eq!(hint(&sandbox, "c"), advice("old/c", "c"));
}

#[test]
fn the_hint_renames_a_whole_module_dir_unless_the_new_one_exists() {
    let sandbox = with_the_key_in(&["old/a", "old/b"]);
    assert_eq!(hint(&sandbox, "g::a"), advice("old", "g"));
    sandbox.create_dir(format!("{FILE_DIR}/g"));
    assert_eq!(hint(&sandbox, "g::a"), advice("old/a", "g/a"));
    sandbox.create_dir(format!("{FILE_DIR}/g/a"));
    assert!(hint(&sandbox, "g::a").ends_with("move that directory's contents to g/a"));
}

#[test]
fn a_dir_with_another_name_may_belong_to_the_test_or_its_module() {
    let sandbox = with_the_key_in(&["old"]);
    let expected = "the key exists under old; if you renamed this test, rename that directory to g/a; \
                    if you renamed its module or file, rename that directory to g";
    assert_eq!(hint(&sandbox, "g::a"), expected);
}

#[test]
fn a_similar_name_does_not_suppress_the_rename_hint() {
    let sandbox = with_the_key_in(&["a"]);
    sandbox.put("tests/data/on.txt", "");
    sandbox.given("g::a").fails().says("did you mean \"on.txt\"").says("rename that directory to");
}

#[test]
fn several_candidates_are_listed_without_advice() {
    let sandbox = with_the_key_in(&["x/a", "y/a", "z"]);
    assert_eq!(
        hint(&sandbox, "g::a"),
        "it is in several directories that are not searched: x/a, y/a"
    );

    let sandbox = with_the_key_in(&["1", "2", "3", "4", "5", "6", "7"]);
    assert!(hint(&sandbox, "c").ends_with("not searched: 1, 2, 3, 4, 5 and 2 more"));
}

#[test]
fn cargo_source_dirs_are_not_mistaken_for_renamed_data() {
    let sandbox = Sandbox::running(|| drop(data_dir!(root = ".").path("project")));
    for dir in ["tests", "examples", "src"] {
        sandbox.clear();
        sandbox.put(format!("{dir}/project/Cargo.toml"), "");
        let hint = format!(
            "hint: it is in {dir}; set `root = \"{dir}\"`, or use the key \"{dir}/project\""
        );
        sandbox.fails().says(hint).never_says("rename that");
    }
    sandbox.clear();
    sandbox.put("benches/files/renames/project", "");
    sandbox.fails().never_says("benches");
}
