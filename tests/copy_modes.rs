//! What a second request does, under `copy` and under `copy = "once"`.

mod support;

use std::fs;

use datadir_runtime::{DataDir, TmpPath, data_dir, datadir};
use support::*;

const DISCARDED: &str = "a fresh copy discarded";

/// With `a/b.txt`, `a/c.txt` and `a/sub/d.txt`, each holding its letter.
fn with_data(child: impl FnOnce()) -> Sandbox {
    let sandbox = Sandbox::running(child);
    for (name, text) in [("b.txt", "b"), ("c.txt", "c"), ("sub/d.txt", "d")] {
        sandbox.join("tests/data/a").put(name, text);
    }
    sandbox
}

#[datadir(copy)]
#[test]
fn copies_go_to_the_tests_folder_when_asked_for(datadir: DataDir, tmp: TmpPath, again: DataDir) {
    assert_eq!(tmp.names(), [""; 0]);
    assert_eq!(&datadir["input.txt"], tmp.join("input.txt"));
    tmp.write("input.txt", "edited");
    assert_eq!(again.read_to_string("input.txt"), "edited");
}

#[test]
#[cfg(unix)]
fn asking_again_restores_and_keeps_what_was_added() {
    let output = with_data(|| {
        let datadir = data_dir!(copy);
        let a = datadir.path("a");
        a.put("b.txt", "B");
        a.put("added", "mine");
        fs::remove_file(a.join("c.txt")).unwrap();
        a.put("c.txt/now a folder", "");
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
fn a_discarded_edit_is_told_on_the_real_stderr() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy);
        let b = datadir.path("a/b.txt");
        match var("EDIT").as_str() {
            "same size and time" => {
                let time = fs::metadata(&b).unwrap().modified().unwrap();
                fs::write(&b, "B").unwrap();
                fs::File::options().write(true).open(&b).unwrap().set_modified(time).unwrap();
            }
            "delete" => fs::remove_file(b).unwrap(),
            "reset" => drop((fs::write(b, "B"), datadir.reset("a/b.txt"))),
            _ => drop(b.with_file_name("").put("added", "")),
        }
        assert_eq!(datadir.path("a").text("b.txt"), "b");
    });
    // Without `--nocapture`, so that only the real stderr shows.
    let run = |edit: &str| sandbox.harness(&[&test_name(), "--exact"]).env("EDIT", edit).passes();
    for edit in ["same size and time", "delete"] {
        assert_eq!(
            run(edit).stderr.replace(r"\\", "/"),
            "datadir: copy_modes::a_discarded_edit_is_told_on_the_real_stderr: a fresh copy discarded the test's \
             change to \"a/b.txt\"; use `copy = \"once\"` to keep edits, or `reset` to discard them on purpose\n"
        );
    }
    assert_eq!(run("reset").stderr + &run("add").stderr, "");
}

#[test]
#[cfg(unix)]
fn a_link_that_is_asked_for_by_name_is_no_edit() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy);
        for link in ["a/file_link", "a/folder_link"] {
            assert!(!datadir.path(link).is_symlink());
        }
        assert!(datadir.path("a").join("folder_link").is_symlink());
    });
    sandbox.link("tests/data/a/file_link", "b.txt");
    sandbox.link("tests/data/a/folder_link", "sub");
    sandbox.passes().never_says(DISCARDED);
}

#[test]
fn two_sources_never_share_one_copy() {
    let sandbox = Sandbox::running(|| {
        for datadir in [data_dir!(copy), data_dir!(copy = "once")] {
            let own = datadir.path("data/x.txt");
            assert!(panic_message(|| datadir.shared_dir()).contains("is taken by the copy of"));
            assert_eq!(read(own), "own");
        }
        let datadir = data_dir!(copy = "once");
        let shared = datadir.shared_dir();
        assert!(panic_message(|| datadir.reset("data/x.txt")).contains("is taken by the copy of"));
        assert_eq!(shared.text("x.txt"), "shared");
    });
    sandbox.put("tests/copy_modes/data/x.txt", "own");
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
        assert_eq!(
            (files(&a), a.text("b.txt")),
            (vec!["b.txt".to_owned(), "c.txt".into()], "B".into())
        );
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
    sandbox.put("tests/copy_modes/a/own.txt", "");
    sandbox.passes();
}

#[test]
fn reset_drops_what_was_added() {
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
        assert_eq!(
            (a.text("b.txt"), read(datadir.source("a/b.txt"))),
            ("B\r\n".into(), "b".into())
        );
    })
    .passes();
}

#[test]
#[cfg(unix)]
fn restoring_never_writes_through_a_link() {
    with_data(|| {
        let victim = package().join("tests/data/a/sub");
        for reset in [false, true] {
            let datadir = data_dir!(copy);
            let ask = |key: &str| if reset { datadir.reset(key) } else { datadir.path(key) };
            let a = ask("a");
            let swap = |path: &std::path::Path, target| {
                fs::remove_dir_all(path).or_else(|_| fs::remove_file(path)).unwrap();
                std::os::unix::fs::symlink(target, path).unwrap();
            };
            swap(&a.join("b.txt"), victim.join("d.txt"));
            assert_eq!(read(ask("a/b.txt")), "b");
            swap(&a.join("sub"), victim.clone());
            ask("a").put("sub/d.txt", "ruined");
            swap(&a, victim.clone());
            assert_eq!(read(ask("a/c.txt")), "c");
            swap(a.parent().unwrap(), victim.clone());
            assert_eq!(read(ask("a/c.txt")), "c");

            fs::remove_file(a.join("c.txt")).unwrap();
            fs::hard_link(datadir.source("a/c.txt"), a.join("c.txt")).unwrap();
            fs::write(ask("a/c.txt"), "ruined").unwrap();
        }
    })
    .passes();
}

#[test]
#[cfg(unix)]
fn a_key_through_a_copied_link_leaves_the_link() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy);
        let a = datadir.path("a");
        a.put("sub/d.txt", "D");
        assert_eq!(read(datadir.path("a/current/d.txt")), "d");
        assert!(a.join("current").is_symlink());
    });
    sandbox.link("tests/data/a/current", "sub");
    sandbox.passes();
}

#[test]
fn whole_folders_and_globs() {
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
    sandbox.put("tests/copy_modes/own.txt", "");
    sandbox.passes();
}

#[test]
fn overlay_merges_every_level() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy);
        let (first, second) = (datadir.overlay("a"), datadir.overlay("a"));
        assert_eq!(files(&first), ["b.txt", "c.txt/inner", "own.txt", "sub/d.txt", "sub/e.txt"]);
        assert_eq!(
            (first.text("b.txt"), first.text("sub/d.txt")),
            ("own b".into(), "module d".into())
        );
        first.put("b.txt", "ruined");
        assert_eq!(second.text("b.txt"), "own b");
        assert_eq!(first.parent(), datadir.path("a").ancestors().nth(2));
        assert!(panic_message(|| datadir.overlay("a/b.txt")).contains("it is a file"));
    });
    let own = sandbox.folder("tests/copy_modes/overlay_merges_every_level/a");
    own.put("b.txt", "own b");
    own.put("own.txt", "");
    own.put("c.txt/inner", "");
    sandbox.put("tests/copy_modes/a/sub/d.txt", "module d");
    sandbox.put("tests/copy_modes/a/sub/e.txt", "");
    sandbox.passes();
}

#[test]
fn threads_may_ask_for_one_key_together() {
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
fn reading_finds_the_copy_wherever_it_lies() {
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
fn a_second_copy_of_an_edited_file_is_never_made_in_silence() {
    let sandbox = with_data(|| {
        let datadir =
            if var("MODE") == "once" { data_dir!(copy = "once") } else { data_dir!(copy) };
        if var("FIRST") == "shared" {
            datadir.shared_dir().put("a/b.txt", "B");
            assert_eq!(read(datadir.path("a/c.txt")), "c");
            assert_eq!(read(datadir.path("a/b.txt")), "b");
        } else {
            datadir.path("a").put("b.txt", "B");
            assert_eq!(datadir.shared_dir().text("a/b.txt"), "b");
        }
    });
    for first in ["shared", "key"] {
        sandbox.with("FIRST", first);
        let refused = sandbox.with("MODE", "once").fails().says("cannot make the copy");
        let noticed = sandbox.with("MODE", "fresh").passes().says(DISCARDED);
        assert_eq!(noticed.stderr.lines().count(), 1);
        for output in [refused, noticed] {
            output.says("-1-1/data/a/b.txt").says("-1-1/a/b.txt");
        }
    }
}

#[test]
#[cfg(unix)]
fn a_link_in_a_copied_folder_stays_a_link_and_its_target_is_restored() {
    let sandbox = with_data(|| {
        for (datadir, expected) in
            [(data_dir!(copy), ["b", "d"]), (data_dir!(copy = "once"), ["B", "D"])]
        {
            let a = datadir.path("a");
            if var("EDIT") == "1" {
                a.put("b.txt", "B");
                a.put("sub/d.txt", "D");
            }
            let (file, folder) = (datadir.path("a/second"), datadir.path("a/folder_link"));
            assert!(file.is_symlink() && folder.is_symlink() && a.join("first").is_symlink());
            assert!(!datadir.path("a/outside").is_symlink());
            if var("EDIT") == "1" {
                assert_eq!([read(file), folder.text("d.txt")], expected);
            }
        }
    });
    sandbox.link("tests/data/a/first", "b.txt");
    sandbox.link("tests/data/a/second", "first");
    sandbox.link("tests/data/a/folder_link", "sub");
    sandbox.link("tests/data/a/outside", "../other");
    sandbox.put("tests/data/other", "");
    sandbox.passes().never_says(DISCARDED);
    sandbox
        .with("EDIT", "1")
        .passes()
        .says("change to \"a/b.txt\"")
        .says("change to \"a/sub/d.txt\"");
}

#[test]
fn copy_gives_a_new_one_each_time_in_any_mode() {
    with_data(|| {
        for datadir in [data_dir!(scoped), data_dir!(copy = "once", scoped)] {
            let (file, folder) = (datadir.copy("a/b.txt"), datadir.copy("a/sub"));
            fs::write(&file, "ruined").unwrap();
            assert!(file.ends_with("b.txt") && folder.ends_with("sub"));
            assert_eq!(
                (read(datadir.copy("a/b.txt")), folder.text("d.txt")),
                ("b".into(), "d".into())
            );
            drop(datadir);
            assert!(!file.exists() && !folder.exists());
        }
    })
    .passes();
}

#[test]
fn once_fills_in_a_deleted_folder_around_what_was_asked_for() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy = "once");
        fs::remove_dir_all(datadir.path("tree/asked").parent().unwrap()).unwrap();
        assert_eq!(files(&datadir.path("tree")), ["other"]);
    });
    sandbox.put("tests/data/tree/asked", "");
    sandbox.put("tests/data/tree/other", "");
    sandbox.passes();
}

/// `tree` holds `file`, `sub/inner`, and a link to each of `file` and `sub`.
#[cfg(unix)]
fn with_links(child: impl FnOnce()) -> Sandbox {
    let sandbox = Sandbox::running(child);
    sandbox.put("tests/data/tree/file", "original");
    sandbox.put("tests/data/tree/sub/inner", "original");
    sandbox.link("tests/data/tree/to_file", "file");
    sandbox.link("tests/data/tree/to_sub", "sub");
    sandbox
}

#[test]
#[cfg(unix)]
fn once_keeps_an_edit_that_was_made_through_a_link() {
    with_links(|| {
        let datadir = data_dir!(copy = "once");
        fs::write(datadir.path("tree/to_sub/inner"), "edited").unwrap();
        assert_eq!(datadir.path("tree").text("to_sub/inner"), "edited");
    })
    .passes();
}

#[test]
#[cfg(unix)]
fn a_deleted_link_comes_back_as_a_link() {
    with_links(|| {
        let datadir = data_dir!(copy);
        fs::remove_file(datadir.path("tree").join("to_file")).unwrap();
        assert_eq!(fs::read_link(datadir.path("tree/to_file")).unwrap().to_str(), Some("file"));
    })
    .passes();
}

#[test]
#[cfg(unix)]
fn an_edit_is_told_where_a_link_and_a_file_change_places() {
    let sandbox = with_links(|| {
        let datadir = data_dir!(copy);
        let copy = datadir.path(var("KEY"));
        fs::remove_file(&copy).unwrap();
        match var("KEY").as_str() {
            "tree/file" => std::os::unix::fs::symlink("sub", copy).unwrap(),
            _ => fs::write(copy, "edited").unwrap(),
        }
        datadir.path("tree");
    });
    for key in ["tree/file", "tree/to_file"] {
        sandbox.with("KEY", key).passes().says(format!("discarded the test's change to {key:?}"));
    }
}

#[test]
#[cfg(unix)]
fn an_untouched_copy_stays_the_same_file() {
    use std::os::unix::fs::MetadataExt;
    with_links(|| {
        let datadir = data_dir!(copy);
        let open = fs::File::open(datadir.path("tree/file")).unwrap();
        datadir.path("tree");
        assert_eq!(open.metadata().unwrap().nlink(), 1, "it was replaced under its reader");
    })
    .passes();
}

#[test]
#[cfg(unix)]
fn a_copied_link_is_no_edit_but_a_folder_in_a_files_place_is() {
    with_links(|| {
        let datadir = data_dir!(copy = "once");
        datadir.shared_dir();
        datadir.path("tree");

        let datadir = data_dir!(copy = "once");
        let file = datadir.shared_dir().join("tree/file");
        fs::remove_file(&file).and_then(|()| fs::create_dir(&file)).unwrap();
        assert_panics_with("the test has changed", || datadir.path("tree"));
    })
    .passes();
}
