//! Tests `TmpPath`, and the removal of the files that tests leave in it.

use std::fs;

use crate::support::*;
use datadir_runtime::{TmpPath, datadir, tmp_factory, tmp_path};

#[datadir]
#[test]
fn each_test_gets_one_empty_dir(tmp: TmpPath, again: &TmpPath) {
    assert_eq!(&*tmp, &**again);
    assert_eq!(tmp.names().len(), 0);
    assert_ne!(*tmp_path!(), *tmp_path!());
    if cfg!(unix) {
        assert_eq!(tmp.canonicalize().unwrap(), *tmp);
        std::process::Command::new("test").arg("-d").arg(&tmp).passes();
    }
    drop(tmp);
    assert!(again.is_dir());
}

#[cfg(unix)]
#[test]
fn the_path_is_short_canonical_and_outside_the_repository() {
    /// The path of a Unix socket is limited to 103 bytes on macOS and 107 on Linux.
    const MAX_SOCKET_PATH_LEN: usize = 103;
    /// The most bytes that datadir may add to the path of the system's temporary directory.
    const MAX_ADDED_LEN: usize = 64;

    fn a_name_that_goes_on_and_on_for_far_longer_than_any_socket_path_is_allowed_to_be()
    -> datadir_runtime::DataDir {
        datadir_runtime::data_dir!(copy)
    }
    let sandbox = Sandbox::running(|| {
        let datadir =
            a_name_that_goes_on_and_on_for_far_longer_than_any_socket_path_is_allowed_to_be();
        let system = sandbox_root().join("tmp");
        let has_room =
            system.as_os_str().len() + MAX_ADDED_LEN + "/server.sock".len() <= MAX_SOCKET_PATH_LEN;
        let from_factory = tmp_factory!().mktemp(format!("a_name_that_goes_on{}", "é".repeat(99)));
        for dir in [datadir.dir(), datadir.overlay("sub"), from_factory] {
            let name = dir.file_name().unwrap().to_str().unwrap();
            assert!(
                name.starts_with("a_name_that_goes_on") || name.starts_with("the_path_is_short")
            );
            let added = dir.strip_prefix(&system).unwrap().as_os_str().len() + 1;
            assert!(added <= MAX_ADDED_LEN, "{dir:?}");
            if has_room {
                std::os::unix::net::UnixListener::bind(dir.join("server.sock")).unwrap();
            }
            assert!(!dir.starts_with(package()));
        }
    });
    sandbox.create_dir(".git");
    sandbox.create_dir("tests/testsuite/attribute/tmp_path/sub");
    sandbox.command().env("TMPDIR", sandbox.root.symlink("linked", "tmp")).passes();
}

#[cfg(unix)]
#[test]
fn write_stays_inside_the_dir() {
    let sandbox = Sandbox::running(|| {
        let tmp = tmp_path!();
        let victim = package().join("victim");
        assert_eq!(read(tmp.write("a/b/c", "deep")), "deep");
        for key in ["../x", "/x", "", "."] {
            assert!(panic_message(|| tmp.write(key, "")).contains("is not valid"));
        }
        tmp.symlink("out", package());
        tmp.symlink("dangling", package().join("new"));
        for key in ["out/victim", "dangling/x"] {
            assert!(
                panic_message(|| tmp.write(key, ""))
                    .contains("a symlink that does not point to a directory inside")
            );
        }
        assert!(panic_message(|| tmp.write("a/b/c/d", "")).contains("a/b/c: it is a file"));
        assert!(panic_message(|| tmp.write("a", "")).contains("Is a directory"));

        tmp.symlink("soft", &victim);
        fs::hard_link(&victim, tmp.join("hard")).unwrap();
        tmp.fifo("pipe");
        tmp.symlink("inside", "a");
        for key in ["soft", "hard", "dangling", "pipe", "inside/x"] {
            assert_eq!(read(tmp.write(key, "new")), "new");
        }
        assert_eq!(tmp.text("a/x"), "new");
    });
    sandbox.put("victim", "original");
    sandbox.passes();
}

#[cfg(unix)]
#[test]
fn copy_from_copies_a_file_or_the_contents_of_a_dir() {
    let sandbox = Sandbox::running(|| {
        let tmp = tmp_path!();
        tmp.write("file", "older");
        assert_eq!(tmp.copy_from(package().join("tree/sub/file")), tmp.join("file"));
        assert_eq!(tmp.copy_from(package().join("tree")), *tmp);
        assert_eq!(files(&tmp), ["file", "link", "sub/file"]);
        assert!(panic_message(|| tmp.copy_from(tmp.join("file"))).contains("onto itself"));
        for name in files(&tmp) {
            assert_eq!(tmp.text(&name), "original");
            tmp.put(name, "ruined");
        }
    });
    chmod(sandbox.put("tree/sub/file", "original"), 0o444);
    sandbox.symlink("tree/link", sandbox.put("outside", "original"));
    sandbox.passes();
}

#[test]
fn mktemp_takes_one_plain_name() {
    let factory = tmp_factory!();
    let dir = factory.mktemp("node.a");
    assert!(dir.file_name().unwrap().to_str().unwrap().starts_with("node.a-"));
    assert!(dir.names().is_empty());
    fs::remove_dir(&dir).unwrap();
    assert_ne!(factory.mktemp("node.a"), dir, "a name must not be reused");
    for name in ["", ".", "..", "a/b", "/a", "a\\b"] {
        assert!(panic_message(|| factory.mktemp(name)).contains("must be a single path component"));
    }
}

/// Tests that pass, but leave their temporary directory in a state that is hard to remove.
#[cfg(unix)]
#[datadir]
mod hard_to_remove {
    use super::*;

    #[test]
    fn locked(tmp: TmpPath) {
        chmod(tmp.write("a/b/file", ""), 0);
        chmod(tmp.write("read_only/file", ""), 0o444);
        for (dir, mode) in [("a/b", 0), ("a", 0), ("read_only", 0o555), ("", 0)] {
            chmod(tmp.join(dir), mode);
        }
    }

    #[test]
    fn deleted(tmp: TmpPath) {
        fs::remove_dir(&tmp).unwrap();
    }

    #[test]
    fn symlinks(tmp: TmpPath) {
        tmp.symlink("closed/link", victim());
        chmod(tmp.join("closed"), 0o500);
    }

    #[test]
    fn became_a_symlink(tmp: TmpPath) {
        fs::remove_dir(&tmp).unwrap();
        std::os::unix::fs::symlink(victim(), &tmp).unwrap();
    }

    fn victim() -> std::path::PathBuf {
        if is_child() { package().join("victim") } else { "absent".into() }
    }
}

#[cfg(unix)]
#[test]
fn removal_handles_difficult_dirs_and_never_follows_symlinks() {
    let sandbox = Sandbox::new();
    chmod(sandbox.put("victim/file", "").with_file_name(""), 0o500);
    sandbox.unchanged_by(|| {
        sandbox.tests("hard_to_remove::").passes().says("4 passed");
        assert_eq!(sandbox.kept().len(), 0);

        // Check the same when the directories are removed by pruning an old run.
        sandbox.tests("hard_to_remove::").env("DATADIR_KEEP", "all").passes();
        assert_eq!(sandbox.kept().len(), 3);
        sandbox.tests("hard_to_remove::deleted").env("DATADIR_KEEP_RUNS", "1").passes();
        assert_eq!(sandbox.runs(), ["run-3"]);
    });
}

#[test]
fn read_mkdir_and_write_link_stay_inside_the_dir() {
    Sandbox::running(|| {
        let tmp = datadir_runtime::tmp_path!();
        assert_eq!(tmp.mkdir("a/b"), tmp.path().join("a/b"));
        assert_eq!(tmp.mkdir("a/b"), tmp.join("a/b"));
        tmp.write("a/b/file", b"caf\xe9");
        assert_eq!(tmp.read("a/b/file"), b"caf\xe9");
        assert_panics_with("the byte 0xE9 at offset 3", || tmp.read_to_string("a/b/file"));
        assert_panics_with("absent", || tmp.read("absent"));
        assert_panics_with("could lead out", || tmp.read("../x"));
        assert_panics_with("it is a file", || tmp.mkdir("a/b/file"));
        #[cfg(unix)]
        {
            tmp.write("links/to_b", "replaced");
            assert_eq!(tmp.write_link("links/to_b", "../a/b"), tmp.join("links/to_b"));
            assert!(tmp.mkdir("links/to_b/c").is_dir() && tmp.join("a/b/c").is_dir());
            tmp.write_link("out", package());
            assert_panics_with("a symlink that does not point to a directory inside", || {
                tmp.mkdir("out/new")
            });
            assert_panics_with("a symlink that does not point to a directory inside", || {
                tmp.write_link("out/new", "x")
            });
        }
    })
    .passes();
}

mod parser {
    fn helper() -> String {
        let tmp = datadir_runtime::tmp_path!(scoped);
        tmp.file_name().unwrap().to_string_lossy().into_owned()
    }

    #[test]
    fn case_insensitive() {
        assert!(helper().starts_with("case_insensitive-"), "{}", helper());
    }

    #[test]
    fn test_case_folding() {
        assert!(helper().starts_with("test_case_folding-"), "{}", helper());
    }

    #[test]
    fn case_1() {
        let tmp = datadir_runtime::tmp_path!(scoped);
        assert!(tmp.file_name().unwrap().to_string_lossy().starts_with("case_1-"), "{tmp:?}");
    }
}
