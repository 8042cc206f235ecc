//! Checks that an update never changes a test's inputs, and that a refused update changes nothing.

use std::fs;
use std::path::Path;

use crate::support::*;
use datadir_runtime::{Copier, DataDir, OnDuplicate, data_dir, tmp_path};

const OPTION: &str = "by setting `golden";

#[test]
fn an_input_is_never_overwritten_however_it_was_obtained() {
    #[derive(Clone, Copy, Serialize, Deserialize)]
    enum Request {
        Read,
        Path,
        Source,
        Reset,
        Copy,
        Glob,
        Record,
        Contains,
        AnotherInvocation,
    }
    let sandbox = Sandbox::running_with_arg(|request: Request| {
        let datadir = data_dir!(copy);
        match request {
            Request::Read => drop(datadir.read("a.txt")),
            Request::Path => drop(datadir.path("a.txt")),
            Request::Source => drop(datadir.source("a.txt")),
            Request::Reset => drop(datadir.reset("a.txt")),
            Request::Copy => drop(datadir.copy("a.txt")),
            Request::Glob => drop(datadir.glob("*.txt")),
            Request::Record => drop(datadir.record("a.txt", || "never")),
            Request::Contains => assert!(datadir.contains("a.txt")),
            Request::AnotherInvocation => drop(data_dir!().read("a.txt")),
        }
        datadir.golden("a.txt").assert_text("A");
    });
    let file = sandbox.put("tests/data/a.txt", "a");
    for request in [
        Request::Read,
        Request::Path,
        Request::Source,
        Request::Reset,
        Request::Copy,
        Request::Glob,
        Request::Record,
    ] {
        sandbox
            .given(request)
            .refuses()
            .says(format!(
                "cannot update {}: that would overwrite the test's input tests/data/a.txt",
                file.display()
            ))
            .says(OPTION);
        sandbox.fails().says("this file is also the test's input").never_says("DATADIR_UPDATE");
    }
    for request in [Request::Contains, Request::AnotherInvocation] {
        fs::write(&file, "a").unwrap();
        let saved = sandbox.given(request).updates().after("the old version is saved as ");
        assert_eq!(read(&file), "A");
        assert_eq!(read(saved), "a");
    }
}

#[test]
fn comparing_with_an_input_is_allowed() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        datadir.golden("a.txt").assert_text(datadir.read_to_string("a.txt").trim());
    });
    sandbox.put("tests/data/a.txt", "a");
    sandbox.unchanged_by(|| sandbox.updates());
}

#[test]
#[cfg(unix)]
fn an_input_is_recognized_through_symlinks() {
    let sandbox = Sandbox::running_with_arg(|key: String| {
        let datadir = data_dir!();
        datadir.read("current/first");
        datadir.golden(key).assert_text("new");
    });
    sandbox.symlink("tests/data/current", "v1");
    sandbox.symlink("tests/data/v1/first", "second");
    sandbox.symlink("tests/data/v1/second", "../real");
    sandbox.put("tests/data/real", "old");
    for key in ["v1/first", "v1/second", "real"] {
        sandbox.given(key).refuses().says("the test's input tests/data/current/first");
    }
    sandbox.symlink("tests/data/other", "real");
    sandbox.given("other").updates();
    assert_eq!(sandbox.text("tests/data/real"), "old");
}

#[test]
fn a_tree_that_is_or_contains_an_input_is_refused() {
    #[derive(Clone, Copy, Serialize, Deserialize)]
    enum Request {
        Whole,
        Overlay,
        OneFile,
    }
    let sandbox = Sandbox::running_with_arg(|request: Request| {
        let datadir = data_dir!(copy);
        let output = match request {
            Request::Whole => datadir.path("proj"),
            Request::Overlay => datadir.overlay("proj"),
            Request::OneFile => datadir.path("proj/a").with_file_name(""),
        };
        fs::remove_file(output.join("a")).unwrap();
        datadir.golden("proj").assert_tree(output);
    });
    sandbox.put("tests/data/proj/a", "");
    sandbox.put("tests/data/proj/b", "");
    for request in [Request::Whole, Request::Overlay, Request::OneFile] {
        sandbox.given(request).refuses().says("the test's input tests/data/proj").says(OPTION);
    }
}

#[test]
fn an_entry_whose_copy_is_the_output_is_refused() {
    #[derive(Clone, Copy, Serialize, Deserialize)]
    enum Stored {
        Tree,
        File,
        Around,
        Removed,
        Skipped,
        Beside,
    }
    let sandbox = Sandbox::running_with_arg(|stored: Stored| {
        let datadir = data_dir!(copy);
        let top = datadir.dir();
        top.put("proj/a", "edited");
        match stored {
            Stored::Tree => datadir.golden("proj").assert_tree(top.join("proj")),
            Stored::File => datadir.golden("proj/a").assert_file(top.join("proj/a")),
            Stored::Around => datadir.golden("expected").assert_tree(top),
            Stored::Removed => {
                fs::remove_dir_all(top.join("expected")).unwrap();
                top.put("new", "");
                datadir.golden("expected").assert_tree(top);
            }
            Stored::Skipped => datadir.golden("expected").skip("/expected").assert_tree(top),
            Stored::Beside => datadir.golden("beside").assert_tree(top.join("proj")),
        }
    });
    let own = sandbox.create_dir(
        "tests/testsuite/golden/update_inputs/an_entry_whose_copy_is_the_output_is_refused",
    );
    own.put("proj/a", "original");
    for stored in [Stored::Tree, Stored::File] {
        sandbox
            .given(stored)
            .refuses()
            .says("the output is a copy of the test's input")
            .says(OPTION);
    }
    sandbox
        .given(Stored::Around)
        .refuses()
        .says("is a copy of that input\nhint: leave it out with `skip`");
    sandbox.given(Stored::Skipped).updates();
    own.put("expected/proj/a", "stale");
    sandbox.given(Stored::Around).refuses().says("the output is a copy of that input");
    sandbox.given(Stored::Removed).updates();
    sandbox.given(Stored::Beside).updates();
    assert_eq!([own.text("proj/a"), own.text("beside/a")], ["original", "edited"]);
}

#[test]
fn a_copy_is_traced_to_its_source_however_it_was_made() {
    fn data() -> DataDir {
        data_dir!()
    }
    #[derive(Clone, Copy, Serialize, Deserialize)]
    enum Route {
        Copier,
        CopyFrom,
        Twice,
    }
    let sandbox = Sandbox::running_with_arg(|route: Route| {
        let datadir = data();
        let tmp = tmp_path!();
        let copy = |from: &Path, to: &Path| {
            Copier::new(from).on_duplicate(OnDuplicate::Overwrite).copy_to(to).unwrap();
        };
        match route {
            Route::Copier => copy(&datadir.dir(), &tmp),
            Route::CopyFrom => drop(tmp.copy_from(datadir.dir())),
            Route::Twice => {
                let between = tmp_path!();
                copy(&datadir.dir().join("proj"), &between.join("proj"));
                copy(&between, &tmp);
                copy(&tmp, &between);
            }
        }
        fs::remove_file(tmp.join("proj/b")).unwrap();
        datadir.golden("proj").assert_tree(tmp.join("proj"));
    });
    sandbox.put("tests/testsuite/golden/update_inputs/data/proj/b", "");
    for route in [Route::Copier, Route::CopyFrom, Route::Twice] {
        let refused = sandbox.given(route).refuses();
        refused.says("a copy of the test's input tests/testsuite/golden/update_inputs/data/proj,");
    }
}

#[test]
#[cfg(unix)]
fn a_copy_is_traced_through_a_symlink() {
    let sandbox = Sandbox::running_with_arg(|key: String| {
        let datadir = data_dir!();
        let tmp = tmp_path!();
        let copy = tmp.copy_from(datadir.shared_dir().join("link"));
        fs::write(&copy, "edited").unwrap();
        datadir.golden(key).assert_file(copy);
    });
    sandbox.put("tests/data/real", "");
    sandbox.symlink("tests/data/link", "real");
    for key in ["real", "link"] {
        sandbox.given(key).refuses().says("a copy of the test's input tests/data/link");
    }
}

#[test]
fn a_glob_for_dirs_forbids_a_new_dir_but_not_a_new_file() {
    let sandbox = Sandbox::running_with_arg(|key: String| {
        let datadir = data_dir!(golden = "tests/data");
        datadir.glob("*/");
        datadir.golden(key).assert_text("");
    });
    sandbox.create_dir(
        "tests/data/testsuite/golden/update_inputs/a_glob_for_dirs_forbids_a_new_dir_but_not_a_new_file",
    );
    sandbox.given("new/file").refuses().says("the test's `glob(\"*/\")` matches it");
    sandbox.given("file").updates();
}

#[test]
fn a_tree_that_overlaps_its_output_is_refused() {
    let sandbox = Sandbox::running_with_arg(|output: String| {
        data_dir!().golden("out/expected").assert_tree(package().join("tests/data").join(output));
    });
    sandbox.put("tests/data/out/expected/inner/a", "");
    for output in ["out", "out/expected/inner"] {
        sandbox.given(output).refuses().says("it overlaps the output that it is compared with");
    }
}

#[test]
fn a_new_file_cannot_change_the_inputs_of_the_test() {
    fn data() -> DataDir {
        data_dir!()
    }
    #[derive(Clone, Copy, Serialize, Deserialize)]
    enum Request {
        Dir,
        Glob,
        Path,
    }
    #[derive(Clone, Copy, Serialize, Deserialize)]
    enum Write {
        Golden,
        Record,
    }
    let sandbox =
        Sandbox::running_with_arg(|(request, write): (Request, Write)| {
            let datadir = data();
            match request {
                Request::Dir => drop(datadir.dir()),
                Request::Glob => drop(datadir.glob("**/*.txt")),
                Request::Path => drop(datadir.path("proj")),
            }
            match write {
                Write::Record => drop(datadir.record("proj/new.txt", || -> &str {
                    panic!("the closure must not be called")
                })),
                Write::Golden => datadir.golden("proj/new.txt").assert_text(""),
            }
        });
    sandbox.put("tests/data/testsuite/golden/update_inputs/proj/a.txt", "");
    for (request, why) in [
        (
            Request::Dir,
            "creating tests/data/testsuite/golden/update_inputs/data would change what `dir()` returns, which is currently tests/data/testsuite/golden/update_inputs",
        ),
        (Request::Glob, "would add an input, because the test's `glob(\"**/*.txt\")` matches it"),
        (
            Request::Path,
            "would hide the test's input tests/data/testsuite/golden/update_inputs/proj\n",
        ),
    ] {
        sandbox.given((request, Write::Golden)).refuses().says(why).says(OPTION);
        sandbox
            .given((request, Write::Record))
            .fails()
            .says("cannot record")
            .says(why)
            .says("or create that file yourself");
    }
    // A new file inside the directory that `dir()` returned does not change the result of `dir()`.
    sandbox.create_dir("tests/data/testsuite/golden/update_inputs/data");
    sandbox.given((Request::Dir, Write::Golden)).updates();
}

#[test]
fn a_new_root_cannot_change_the_result_of_shared_dir() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(root = "fx", golden = "fx");
        datadir.shared_dir();
        datadir.golden("new").assert_text("");
    });
    sandbox.create_dir("tests/fx");
    sandbox
        .refuses()
        .says("creating fx would change what `shared_dir()` returns, which is currently tests/fx");
    sandbox.create_dir("fx");
    sandbox.updates();
}

#[test]
fn a_retry_with_different_output_is_reported_as_the_same_test() {
    let sandbox =
        Sandbox::running_with_arg(|output: String| data_dir!().golden("a").assert_text(output));
    sandbox.put("tests/data/a", "old");
    sandbox.with_env("DATADIR_RUN_ID", "one").given("first").updates();
    sandbox.given("second").refuses().says("earlier in the run, this test").never_says("two tests");
}

#[datadir_runtime::datadir]
#[rstest::rstest]
#[case("shared\n")]
#[case(&format!("shared\n{}", child_arg::<String>()))]
fn by_rstest(datadir: DataDir, #[case] output: &str) {
    datadir.golden("input.txt").assert_text(output);
}

#[test]
fn two_rstest_cases_count_as_different_tests() {
    let sandbox = Sandbox::<String>::with_arg_type();
    sandbox.given("more").with_env("DATADIR_UPDATE", "1");
    sandbox
        .tests("by_rstest::")
        .fails()
        .says("two tests expect different content")
        .says("::by_rstest::case_1)")
        .says("::by_rstest::case_2)");
}
