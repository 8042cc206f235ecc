//! Tests repeated requests for the same data with `copy` and with `copy = "once"`.

use std::fs;

use crate::support::*;
use datadir_runtime::{DataDir, TmpPath, data_dir, datadir};

pub(super) const DISCARDED: &str = "[lost-edit]";

/// Creates a sandbox with the files `a/b.txt`, `a/c.txt` and `a/sub/d.txt`. Each contains the
/// letter in its name.
pub(super) fn with_data(child: impl FnOnce()) -> Sandbox {
    add_data(Sandbox::running(child))
}

pub(super) fn add_data<Arg>(sandbox: Sandbox<Arg>) -> Sandbox<Arg> {
    for (name, text) in [("b.txt", "b"), ("c.txt", "c"), ("sub/d.txt", "d")] {
        sandbox.join("tests/data/a").put(name, text);
    }
    sandbox
}

#[datadir(copy)]
#[test]
fn copies_are_created_on_demand_in_the_temp_dir(datadir: DataDir, tmp: TmpPath, again: DataDir) {
    assert_eq!(tmp.names(), [""; 0]);
    assert_eq!(&datadir["input.txt"], tmp.join("input.txt"));
    tmp.write("input.txt", "edited");
    assert_eq!(again.read_to_string("input.txt"), "edited");
}

#[test]
#[cfg(unix)]
fn a_second_request_restores_edited_files_and_keeps_added_ones() {
    let output = with_data(|| {
        let datadir = data_dir!(copy);
        let a = datadir.path("a");
        a.put("b.txt", "B");
        a.put("added", "mine");
        fs::remove_file(a.join("c.txt")).unwrap();
        a.put("c.txt/now a directory", "");
        chmod(a.join("sub/d.txt"), 0o400);
        chmod(a.join("sub"), 0);
        assert_eq!(datadir.path("a"), a);
        assert_eq!(a.text("added"), "mine");
        fs::remove_file(a.join("added")).unwrap();
        assert_eq!(snapshot(&a), snapshot(&datadir.source("a")));
    })
    .passes();
    assert_eq!(output.stderr.lines().count(), 1, "{}", output.stderr);
}

#[test]
fn a_discarded_edit_is_reported_on_the_real_stderr() {
    #[derive(Clone, Copy, Serialize, Deserialize)]
    enum Edit {
        SameSizeAndTime,
        Delete,
        ThenReset,
        AddAnother,
    }
    let sandbox = Sandbox::running_with_arg(|edit: Edit| {
        let datadir = data_dir!(copy);
        let b = datadir.path("a/b.txt");
        match edit {
            Edit::SameSizeAndTime => {
                let time = fs::metadata(&b).unwrap().modified().unwrap();
                fs::write(&b, "B").unwrap();
                fs::File::options().write(true).open(&b).unwrap().set_modified(time).unwrap();
            }
            Edit::Delete => fs::remove_file(b).unwrap(),
            Edit::ThenReset => {
                fs::write(b, "B").unwrap();
                datadir.reset("a/b.txt");
            }
            Edit::AddAnother => drop(b.with_file_name("").put("added", "")),
        }
        assert_eq!(datadir.path("a").text("b.txt"), "b");
    });
    let sandbox = add_data(sandbox);
    let run = |edit: Edit| sandbox.given(edit).capturing().passes();
    for edit in [Edit::SameSizeAndTime, Edit::Delete] {
        assert_eq!(
            run(edit).stderr.replace(r"\\", "/"),
            "datadir: warning: testsuite::attribute::copy_modes::a_discarded_edit_is_reported_on_the_real_stderr: a fresh copy discarded the test's \
             change to \"a/b.txt\"; use `copy = \"once\"` to keep edits, or `DataDir::reset` to discard them on purpose [lost-edit]\n"
        );
    }
    assert_eq!(run(Edit::ThenReset).stderr, "");
    assert_eq!(run(Edit::AddAnother).stderr, "");
}

#[test]
fn two_sources_never_share_one_copy() {
    let sandbox = Sandbox::running(|| {
        for datadir in [data_dir!(copy), data_dir!(copy = "once")] {
            let own = datadir.path("data/x.txt");
            assert!(panic_message(|| datadir.shared_dir()).contains("already holds the copy of"));
            assert_eq!(read(own), "own");
        }
        let datadir = data_dir!(copy = "once");
        let shared = datadir.shared_dir();
        assert!(
            panic_message(|| datadir.reset("data/x.txt")).contains("already holds the copy of")
        );
        assert_eq!(shared.text("x.txt"), "shared");
    });
    sandbox.put("tests/testsuite/attribute/copy_modes/data/x.txt", "own");
    sandbox.put("tests/data/x.txt", "shared");
    sandbox.passes();
}

#[test]
fn once_keeps_edits_and_deletions() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy = "once");
        fs::write(&datadir["a/b.txt"], "B").unwrap();
        fs::remove_dir_all(&datadir["a/sub"]).unwrap();
        let a = datadir.path("a");
        assert_eq!(files(&a), ["b.txt", "c.txt"]);
        assert_eq!(a.text("b.txt"), "B");
        fs::remove_file(&datadir["a/c.txt"]).unwrap();
        assert!(!datadir.path("a/c.txt").exists() && !datadir.path("a/sub/d.txt").exists());
        assert_eq!(files(&datadir.path("a")), ["b.txt"]);
        assert!(panic_message(|| datadir.read("a/c.txt")).contains("the test deleted this copy"));
    });
    sandbox.passes().never_says(DISCARDED);
}

#[test]
fn once_still_copies_a_key_from_another_level() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy = "once");
        assert_eq!(files(&datadir.path("a")), ["own.txt"]);
        assert_eq!(datadir.read_to_string("a/c.txt"), "c");
        assert_eq!(read(datadir.path("a/b.txt")), "b");
    });
    sandbox.put("tests/testsuite/attribute/copy_modes/a/own.txt", "");
    sandbox.passes();
}

#[test]
fn reset_removes_added_files() {
    let sandbox = with_data(|| {
        for datadir in [data_dir!(copy), data_dir!(copy = "once")] {
            fs::write(&datadir["a/b.txt"], "B").unwrap();
            let _added = datadir.path("a/sub").put("locked/added", "");
            #[cfg(unix)]
            chmod(_added.with_file_name(""), 0);
            assert_eq!(snapshot(&datadir.reset("a")), snapshot(&datadir.source("a")));
        }
        assert!(panic_message(|| data_dir!().reset("a")).contains("this test makes no copies"));
    });
    sandbox.passes().never_says(DISCARDED);
}

#[test]
fn reading_sees_the_copy_and_never_resets_it() {
    with_data(|| {
        let datadir = data_dir!(copy);
        let a = datadir.path("a");
        a.put("b.txt", "B\r\n");
        a.put("added", "mine");
        assert_eq!(datadir.read("a/b.txt"), b"B\r\n");
        assert_eq!(datadir.read_normalized("a/b.txt"), "B\n");
        assert_eq!(datadir.read_to_string("a/added"), "mine");
        assert_eq!(a.text("b.txt"), "B\r\n");
        assert_eq!(read(datadir.source("a/b.txt")), "b");
    })
    .passes();
}

#[test]
fn dir_shared_dir_and_glob_return_copies() {
    let sandbox = with_data(|| {
        for datadir in [data_dir!(copy), data_dir!(copy = "once")] {
            let top = datadir.dir();
            assert_eq!(files(&top), ["own.txt"]);
            assert_eq!(datadir.path("own.txt"), top.join("own.txt"));
            assert_eq!(datadir.glob("a/*.txt"), [top.join("a/b.txt"), top.join("a/c.txt")]);
            assert_eq!(datadir.shared_dir(), top.join("data"));
            assert_eq!(
                files(&top),
                [
                    "a/b.txt",
                    "a/c.txt",
                    "data/a/b.txt",
                    "data/a/c.txt",
                    "data/a/sub/d.txt",
                    "own.txt"
                ]
            );
        }
    });
    sandbox.put("tests/testsuite/attribute/copy_modes/own.txt", "");
    sandbox.passes();
}

#[test]
fn overlay_merges_every_level() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy);
        let first = datadir.overlay("a");
        let second = datadir.overlay("a");
        assert_eq!(files(&first), ["b.txt", "c.txt/inner", "own.txt", "sub/d.txt", "sub/e.txt"]);
        assert_eq!(first.text("b.txt"), "own b");
        assert_eq!(first.text("sub/d.txt"), "module d");
        first.put("b.txt", "ruined");
        assert_eq!(second.text("b.txt"), "own b");
        assert_eq!(first.parent(), datadir.path("a").ancestors().nth(2));
        assert!(panic_message(|| datadir.overlay("a/b.txt")).contains("it is a file"));
    });
    let own =
        sandbox.create_dir("tests/testsuite/attribute/copy_modes/overlay_merges_every_level/a");
    own.put("b.txt", "own b");
    own.put("own.txt", "");
    own.put("c.txt/inner", "");
    sandbox.put("tests/testsuite/attribute/copy_modes/a/sub/d.txt", "module d");
    sandbox.put("tests/testsuite/attribute/copy_modes/a/sub/e.txt", "");
    sandbox.passes();
}

#[test]
fn threads_can_request_the_same_key_concurrently() {
    with_data(|| {
        let datadir = data_dir!(copy);
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    (0..100).for_each(|_| assert_eq!(datadir["a"].text("sub/d.txt"), "d"))
                });
            }
        });
    })
    .passes()
    .never_says(DISCARDED);
}

#[test]
fn reading_finds_the_copy_whichever_request_created_it() {
    with_data(|| {
        for datadir in [data_dir!(copy), data_dir!(copy = "once")] {
            datadir.copy("a").put("c.txt", "in a copy of its own");
            datadir.overlay("a").put("c.txt", "in an overlay");
            datadir.path("a/b.txt");
            let shared = datadir.shared_dir();
            shared.put("a/b.txt", "B");
            shared.put("a/sub/d.txt", "D");
            shared.put("added", "mine");
            let keys = ["a/b.txt", "a/c.txt", "a/sub/d.txt", "added"];
            assert_eq!(keys.map(|key| datadir.read_to_string(key)), ["B", "c", "D", "mine"]);
        }
    })
    .passes();
}

#[test]
fn reading_a_deleted_copy_fails_in_either_mode() {
    with_data(|| {
        for datadir in [data_dir!(copy), data_dir!(copy = "once")] {
            fs::remove_file(&datadir["a/b.txt"]).unwrap();
            assert_panics_with("the test deleted this copy", || datadir.read("a/b.txt"));
            datadir.reset("a/b.txt");
            assert_eq!(datadir.read("a/b.txt"), b"b");
            fs::remove_dir_all(datadir.shared_dir()).unwrap();
            assert_panics_with("the test deleted this copy", || datadir.read("a/c.txt"));
        }
    })
    .passes();
}

#[test]
fn an_edited_file_is_never_silently_copied_a_second_time() {
    #[derive(Serialize, Deserialize)]
    struct Requests {
        once: bool,
        shared_dir_first: bool,
    }
    let sandbox = Sandbox::running_with_arg(|requests: Requests| {
        let datadir = if requests.once { data_dir!(copy = "once") } else { data_dir!(copy) };
        if requests.shared_dir_first {
            datadir.shared_dir().put("a/b.txt", "B");
            assert_eq!(read(datadir.path("a/c.txt")), "c");
            assert_eq!(read(datadir.path("a/b.txt")), "b");
        } else {
            datadir.path("a").put("b.txt", "B");
            assert_eq!(datadir.shared_dir().text("a/b.txt"), "b");
        }
    });
    let sandbox = add_data(sandbox);
    for shared_dir_first in [true, false] {
        let refused = sandbox
            .given(Requests { once: true, shared_dir_first })
            .fails()
            .says("cannot create the copy");
        let warned =
            sandbox.given(Requests { once: false, shared_dir_first }).passes().says(DISCARDED);
        assert_eq!(warned.stderr.lines().count(), 1);
        for output in [refused, warned] {
            output.says("-1-1/data/a/b.txt").says("-1-1/a/b.txt");
        }
    }
}

#[test]
fn the_copy_method_returns_a_new_copy_each_time_in_any_mode() {
    with_data(|| {
        for datadir in [data_dir!(scoped), data_dir!(copy = "once", scoped)] {
            let file = datadir.copy("a/b.txt");
            let dir = datadir.copy("a/sub");
            fs::write(&file, "ruined").unwrap();
            assert!(file.ends_with("b.txt") && dir.ends_with("sub"));
            assert_eq!(read(datadir.copy("a/b.txt")), "b");
            assert_eq!(dir.text("d.txt"), "d");
            drop(datadir);
            assert!(!file.exists() && !dir.exists());
        }
    })
    .passes();
}

#[test]
fn once_fills_a_deleted_dir_only_with_entries_not_copied_before() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy = "once");
        fs::remove_dir_all(datadir.path("tree/asked").parent().unwrap()).unwrap();
        assert_eq!(files(&datadir.path("tree")), ["other"]);
    });
    sandbox.put("tests/data/tree/asked", "");
    sandbox.put("tests/data/tree/other", "");
    sandbox.passes();
}

#[test]
fn a_read_never_returns_the_copy_of_another_source() {
    let sandbox = Sandbox::running_with_arg(|expected: Option<String>| {
        let datadir = data_dir!(copy);
        datadir.shared_dir();
        match expected {
            Some(text) => assert_eq!(datadir.read_to_string("data/x.txt"), text),
            None => assert_panics_with("no test data", || datadir.read("data/x.txt")),
        }
    });
    sandbox.put("tests/data/x.txt", "shared");
    sandbox.given(None).passes();
    sandbox.put("tests/testsuite/attribute/copy_modes/data/x.txt", "own");
    sandbox.given(Some("own".to_owned())).passes();
}
