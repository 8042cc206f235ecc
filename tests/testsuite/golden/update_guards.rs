//! Tests the checks that stop a comparison or an update from passing incorrectly, hanging, or
//! writing to the wrong file.

use std::sync::LazyLock;
use std::{fs, thread};

use datadir_runtime::{Case, DataDir, data_dir, datadir};

use super::comparison::{Call, FILE, review, update_twice};
use crate::support::*;

const DATA: &str = "tests/testsuite/golden/update_guards";

#[test]
fn an_entry_is_not_compared_with_itself() {
    let sandbox = Sandbox::running_with_arg(|(call, copies): (Call, bool)| {
        let datadir = if copies { data_dir!(copy = "once") } else { data_dir!() };
        let output = datadir.path("expected");
        match call {
            Call::Tree => datadir.golden("expected").assert_tree(output.join(".")),
            _ => datadir.golden("expected").assert_file(output),
        }
    });
    for call in [Call::File, Call::Tree] {
        call.store(&sandbox, "a");
        sandbox.given((call, false));
        for output in [sandbox.fails(), sandbox.refuses()] {
            output
                .says("with itself, because the comparison would always pass")
                .says("`copy = \"once\"`");
        }
        sandbox.given((call, true)).passes();
    }
}

#[test]
fn with_copy_once_the_edited_copy_is_compared() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy = "once");
        fs::write(datadir.path("expected"), "ruined").unwrap();
        datadir.golden("expected").assert_file(datadir.path("expected"));
    });
    sandbox.put(FILE, "a");
    sandbox.fails().says("the output differs");
}

static SHARED: LazyLock<DataDir> = LazyLock::new(|| data_dir!());

/// These tests run in alphabetical order.
#[datadir]
mod through_a_static {
    use super::*;

    #[test]
    fn a_plain(_datadir: DataDir) {
        SHARED.golden("answer").assert_text("right");
    }

    #[test]
    #[should_panic(expected = "the output differs")]
    fn b_known_bug(_datadir: DataDir) {
        SHARED.golden("answer").assert_text("wrong");
    }

    #[test]
    fn c_without_the_attribute() {
        if child_arg() {
            SHARED.golden("new").assert_text("new");
        }
    }
}

#[test]
fn a_static_fixture_acts_for_the_test_that_is_running() {
    let sandbox = Sandbox::<bool>::with_arg_type().with_copy_of(DATA);
    let update = |skipped: &str| {
        let mut command = sandbox.tests("through_a_static::");
        command.args(["--test-threads=1", "--skip", skipped]).updating().passes()
    };
    sandbox.given(false);
    sandbox.unchanged_by(|| update("c_without")).says("not updating");
    // This time, the test that expects a panic is the first to use the static.
    sandbox.given(true);
    update("a_plain").says("datadir: created");
    assert_eq!(sandbox.join(DATA).text("answer"), "right");
}

#[derive(Default, Serialize, Deserialize)]
enum Expected {
    #[default]
    Nothing,
    BesideByName,
    WithExtension(String),
}

#[datadir(each = "tests/testsuite/golden/update_guards/cases/*.[jt]s")]
#[test]
fn compiles(case: Case) {
    let output = case.relative().display().to_string();
    match child_arg() {
        Expected::Nothing => case.golden().with_extension("out").assert_text("a"),
        Expected::BesideByName => case.golden().assert_text(output),
        Expected::WithExtension(new) => case.golden().with_extension(new).assert_text(output),
    }
}

#[test]
fn two_cases_that_expect_one_file_are_both_named() {
    let sandbox = Sandbox::<Expected>::with_arg_type().with_copy_of(DATA);
    sandbox.given(Expected::WithExtension("out".into()));
    let output = sandbox.tests("compiles::").updating().fails();
    output.says("two tests expect").says("(at a.js)").says("(at a.ts)").never_says("this test");
}

#[test]
fn with_extension_is_suggested_if_a_case_is_its_own_golden_file() {
    let sandbox = Sandbox::<Expected>::with_arg_type().with_copy_of(DATA);
    sandbox.given(Expected::BesideByName);
    let run = || sandbox.tests("compiles::a_js");
    for output in [run().fails(), sandbox.unchanged_by(|| run().updating().fails())] {
        output.says("`with_extension`").says("`golden").never_says("another key");
    }
    sandbox.given(Expected::WithExtension("yaml".into()));
    run().fails().says("no golden file \"a.yaml\"").never_says("did you mean");
}

#[test]
fn an_extension_with_a_dot_makes_no_new_file() {
    let sandbox = Sandbox::<Expected>::with_arg_type().with_copy_of(DATA);
    let run = || sandbox.tests("compiles::a_js");
    sandbox.given(Expected::WithExtension(".yaml".into()));
    run().fails().says("remove the leading dot").never_says("DATADIR_UPDATE");
    sandbox.unchanged_by(|| run().updating().fails()).says("remove the leading dot");

    let stored = sandbox.join(DATA).put("cases/a..yaml", "old");
    run().updating().passes();
    assert_eq!(read(stored), "a.js");

    sandbox.given(Expected::WithExtension("a/b".into()));
    sandbox.unchanged_by(|| run().updating().fails()).says("it contains a path separator");
}

#[datadir(
    each = "tests/testsuite/golden/update_guards/project/*/file",
    golden = "tests/testsuite/golden/update_guards/new"
)]
#[test]
fn mirrors(case: Case) {
    case.golden().empty_if_missing().assert_text(child_arg::<String>());
}

#[test]
#[cfg(unix)]
fn an_update_never_writes_through_a_symlink_below_the_golden_dir() {
    let sandbox = Sandbox::<String>::with_arg_type().with_copy_of(DATA);
    let data = sandbox.join(DATA);
    let old = data.put("old/one/file", "old");
    data.symlink("new/one", "../old/one");
    let update = || sandbox.given("new").tests("mirrors::").updating().run_unchecked();
    sandbox.unchanged_by(update).expect_success(false).says("new/one is a symlink");

    fs::remove_dir_all(data.join("new")).unwrap();
    data.symlink("new", "old");
    update().expect_success(true);
    assert_eq!(read(old), "new");
}

#[test]
#[cfg(unix)]
fn an_update_never_writes_through_a_symlink_below_a_root() {
    let sandbox = Sandbox::running(|| data_dir!().golden("expected").assert_text("new"));
    let old = sandbox.put("elsewhere/expected", "old");
    sandbox.symlink("tests/data/testsuite", sandbox.join("elsewhere"));
    sandbox.refuses().says("tests/data/testsuite is a symlink");

    fs::remove_dir_all(sandbox.join("tests/data")).unwrap();
    sandbox.symlink("tests/data", sandbox.join("elsewhere"));
    sandbox.updates();
    assert_eq!(read(old), "new");
}

#[test]
fn the_closure_of_assert_with_may_compare_and_record() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        datadir.golden("expected").assert_with("new", |expected, actual| {
            datadir.golden("inner").assert_bytes(actual);
            thread::scope(|scope| {
                scope.spawn(|| datadir.golden("on_a_thread").assert_bytes(actual));
            });
            datadir.record("answer", || "recorded");
            if expected == actual { Ok(()) } else { Err("other bytes".into()) }
        });
    });
    sandbox.put(FILE, "old");
    review(&sandbox, sandbox.command()).expect_success(true);
    update_twice(&sandbox);
    assert_eq!(sandbox.text(FILE), "new");
    assert_eq!(files(&sandbox).len(), 4);
}

#[test]
fn the_closure_is_called_again_if_the_file_has_changed() {
    let sandbox = Sandbox::running(|| {
        data_dir!().golden("expected").assert_with("old", |expected, actual| {
            data_dir!().golden("expected").assert_text("new");
            if expected == actual { Ok(()) } else { Err("other bytes".into()) }
        });
    });
    sandbox.put(FILE, "old");
    sandbox.command().updating().fails().says("expected different content");
}

/// On a case-sensitive file system these are two different files, and the update writes the second.
#[test]
fn an_input_is_protected_regardless_of_letter_case() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        datadir.read("a.txt");
        datadir.golden("A.txt").assert_text("output");
    });
    let input = sandbox.put("tests/data/a.txt", "input");
    if sandbox.join("tests/data/A.txt").exists() {
        sandbox.refuses().says("would overwrite the test's input");
    } else {
        sandbox.put("tests/data/A.txt", "old");
        sandbox.put("tests/data/A.TXT", "old");
        sandbox.updates();
    }
    assert_eq!(read(input), "input");
}

#[test]
fn a_read_only_file_is_updated_and_stays_read_only() {
    let sandbox = Sandbox::running(|| data_dir!().golden("expected").assert_text("new"));
    let file = sandbox.put(FILE, "old");
    let mut permissions = fs::metadata(&file).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&file, permissions).unwrap();
    sandbox.updates();
    assert_eq!(files(&sandbox), [FILE]);
    assert!(fs::metadata(&file).unwrap().permissions().readonly());
}

#[test]
#[cfg(unix)]
fn an_update_that_fails_midway_says_where_the_old_tree_is() {
    let sandbox = Sandbox::running(|| {
        let tmp = datadir_runtime::tmp_path!();
        tmp.write("a", "new");
        tmp.write("closed/b", "new");
        data_dir!().golden("expected").assert_tree(&tmp);
    });
    let tree = sandbox.join(FILE);
    tree.put("a", "old");
    tree.put("closed/b", "old");
    chmod(tree.join("closed"), 0o555);
    let output = sandbox.command().updating().fails().says("cannot write");
    chmod(tree.join("closed"), 0o755);

    let saved = std::path::PathBuf::from(output.after("the old version is saved as "));
    assert_eq!([tree.text("a"), saved.text("a"), saved.text("closed/b")], ["new", "old", "old"]);
    assert_eq!(files(&tree), ["a", "closed/b"]);
}

#[test]
fn a_line_whose_numbers_changed_keeps_its_wildcard() {
    let sandbox = Sandbox::running(|| {
        let output = format!("wrote 4 rows in {}ms\nskip src/build/x\n", std::process::id());
        data_dir!().golden("expected").var("ROOT", "/build").assert_matches(output);
    });
    sandbox.put(FILE, "wrote 3 rows in [..]ms\n");
    update_twice(&sandbox);
    assert_eq!(sandbox.text(FILE), "wrote 4 rows in [..]ms\nskip src/build/x\n");
}
