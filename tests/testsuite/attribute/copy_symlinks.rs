//! Tests repeated requests for a copy when the data or the copy contains symlinks.

use std::fs;

use datadir_runtime::data_dir;

use super::copy_modes::{DISCARDED, add_data, with_data};
use crate::support::*;

#[test]
fn requesting_a_symlink_by_name_does_not_count_as_an_edit() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy);
        for symlink in ["a/file_link", "a/dir_link"] {
            assert!(!datadir.path(symlink).is_symlink());
        }
        assert!(datadir.path("a").join("dir_link").is_symlink());
    });
    sandbox.symlink("tests/data/a/file_link", "b.txt");
    sandbox.symlink("tests/data/a/dir_link", "sub");
    sandbox.passes().never_says(DISCARDED);
}

#[test]
fn restoring_never_writes_through_a_symlink() {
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
fn a_key_that_goes_through_a_copied_symlink_keeps_the_symlink() {
    let sandbox = with_data(|| {
        let datadir = data_dir!(copy);
        let a = datadir.path("a");
        a.put("sub/d.txt", "D");
        assert_eq!(read(datadir.path("a/current/d.txt")), "d");
        assert!(a.join("current").is_symlink());
    });
    sandbox.symlink("tests/data/a/current", "sub");
    sandbox.passes();
}

#[test]
fn a_symlink_in_a_copied_dir_stays_a_symlink_and_its_target_is_restored() {
    let sandbox = Sandbox::running_with_arg(|edits: bool| {
        for (datadir, expected) in
            [(data_dir!(copy), ["b", "d"]), (data_dir!(copy = "once"), ["B", "D"])]
        {
            let a = datadir.path("a");
            if edits {
                a.put("b.txt", "B");
                a.put("sub/d.txt", "D");
            }
            let file = datadir.path("a/second");
            let dir = datadir.path("a/dir_link");
            assert!(file.is_symlink() && dir.is_symlink() && a.join("first").is_symlink());
            assert!(!datadir.path("a/outside").is_symlink());
            if edits {
                assert_eq!([read(file), dir.text("d.txt")], expected);
            }
        }
    });
    let sandbox = add_data(sandbox);
    sandbox.symlink("tests/data/a/first", "b.txt");
    sandbox.symlink("tests/data/a/second", "first");
    sandbox.symlink("tests/data/a/dir_link", "sub");
    sandbox.symlink("tests/data/a/outside", "../other");
    sandbox.put("tests/data/other", "");
    sandbox.given(false).passes().never_says(DISCARDED);
    sandbox.given(true).passes().says("change to \"a/b.txt\"").says("change to \"a/sub/d.txt\"");
}

/// Creates a sandbox in which `tree` contains `file`, `sub/inner`, and symlinks to `file` and
/// `sub`.
fn with_symlinks(child: impl FnOnce()) -> Sandbox {
    add_symlinks(Sandbox::running(child))
}

fn add_symlinks<Arg>(sandbox: Sandbox<Arg>) -> Sandbox<Arg> {
    sandbox.put("tests/data/tree/file", "original");
    sandbox.put("tests/data/tree/sub/inner", "original");
    sandbox.symlink("tests/data/tree/to_file", "file");
    sandbox.symlink("tests/data/tree/to_sub", "sub");
    sandbox
}

#[test]
fn once_keeps_an_edit_that_was_made_through_a_symlink() {
    with_symlinks(|| {
        let datadir = data_dir!(copy = "once");
        fs::write(datadir.path("tree/to_sub/inner"), "edited").unwrap();
        assert_eq!(datadir.path("tree").text("to_sub/inner"), "edited");
    })
    .passes();
}

#[test]
fn a_deleted_symlink_is_restored_as_a_symlink() {
    with_symlinks(|| {
        let datadir = data_dir!(copy);
        fs::remove_file(datadir.path("tree").join("to_file")).unwrap();
        assert_eq!(fs::read_link(datadir.path("tree/to_file")).unwrap().to_str(), Some("file"));
    })
    .passes();
}

#[test]
fn replacing_a_file_with_a_symlink_or_the_reverse_is_reported_as_an_edit() {
    let sandbox = Sandbox::running_with_arg(|key: String| {
        let datadir = data_dir!(copy);
        let copy = datadir.path(&key);
        fs::remove_file(&copy).unwrap();
        match key.as_str() {
            "tree/file" => std::os::unix::fs::symlink("sub", copy).unwrap(),
            _ => fs::write(copy, "edited").unwrap(),
        }
        datadir.path("tree");
    });
    let sandbox = add_symlinks(sandbox);
    for key in ["tree/file", "tree/to_file"] {
        sandbox.given(key).passes().says(format!("discarded the test's change to {key:?}"));
    }
}

#[test]
fn an_unmodified_copy_is_not_replaced() {
    use std::os::unix::fs::MetadataExt;
    with_symlinks(|| {
        let datadir = data_dir!(copy);
        let open = fs::File::open(datadir.path("tree/file")).unwrap();
        datadir.path("tree");
        assert_eq!(open.metadata().unwrap().nlink(), 1, "the file was replaced while it was open");
    })
    .passes();
}

#[test]
fn a_copied_symlink_is_not_an_edit_but_replacing_a_file_with_a_dir_is() {
    with_symlinks(|| {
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
