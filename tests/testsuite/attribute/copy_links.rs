//! What a second request does where the data or the copy holds links.

use std::fs;

use datadir_runtime::data_dir;

use super::copy_modes::{DISCARDED, add_data, with_data};
use crate::support::*;

#[test]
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
fn a_link_in_a_copied_folder_stays_a_link_and_its_target_is_restored() {
    let sandbox = Sandbox::running_part(|edits: bool| {
        for (datadir, expected) in
            [(data_dir!(copy), ["b", "d"]), (data_dir!(copy = "once"), ["B", "D"])]
        {
            let a = datadir.path("a");
            if edits {
                a.put("b.txt", "B");
                a.put("sub/d.txt", "D");
            }
            let file = datadir.path("a/second");
            let folder = datadir.path("a/folder_link");
            assert!(file.is_symlink() && folder.is_symlink() && a.join("first").is_symlink());
            assert!(!datadir.path("a/outside").is_symlink());
            if edits {
                assert_eq!([read(file), folder.text("d.txt")], expected);
            }
        }
    });
    let sandbox = add_data(sandbox);
    sandbox.link("tests/data/a/first", "b.txt");
    sandbox.link("tests/data/a/second", "first");
    sandbox.link("tests/data/a/folder_link", "sub");
    sandbox.link("tests/data/a/outside", "../other");
    sandbox.put("tests/data/other", "");
    sandbox.given(false).passes().never_says(DISCARDED);
    sandbox.given(true).passes().says("change to \"a/b.txt\"").says("change to \"a/sub/d.txt\"");
}

/// `tree` holds `file`, `sub/inner`, and a link to each of `file` and `sub`.
fn with_links(child: impl FnOnce()) -> Sandbox {
    add_links(Sandbox::running(child))
}

fn add_links<Part>(sandbox: Sandbox<Part>) -> Sandbox<Part> {
    sandbox.put("tests/data/tree/file", "original");
    sandbox.put("tests/data/tree/sub/inner", "original");
    sandbox.link("tests/data/tree/to_file", "file");
    sandbox.link("tests/data/tree/to_sub", "sub");
    sandbox
}

#[test]
fn once_keeps_an_edit_that_was_made_through_a_link() {
    with_links(|| {
        let datadir = data_dir!(copy = "once");
        fs::write(datadir.path("tree/to_sub/inner"), "edited").unwrap();
        assert_eq!(datadir.path("tree").text("to_sub/inner"), "edited");
    })
    .passes();
}

#[test]
fn a_deleted_link_comes_back_as_a_link() {
    with_links(|| {
        let datadir = data_dir!(copy);
        fs::remove_file(datadir.path("tree").join("to_file")).unwrap();
        assert_eq!(fs::read_link(datadir.path("tree/to_file")).unwrap().to_str(), Some("file"));
    })
    .passes();
}

#[test]
fn an_edit_is_told_where_a_link_and_a_file_change_places() {
    let sandbox = Sandbox::running_part(|key: String| {
        let datadir = data_dir!(copy);
        let copy = datadir.path(&key);
        fs::remove_file(&copy).unwrap();
        match key.as_str() {
            "tree/file" => std::os::unix::fs::symlink("sub", copy).unwrap(),
            _ => fs::write(copy, "edited").unwrap(),
        }
        datadir.path("tree");
    });
    let sandbox = add_links(sandbox);
    for key in ["tree/file", "tree/to_file"] {
        sandbox.given(key).passes().says(format!("discarded the test's change to {key:?}"));
    }
}

#[test]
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
