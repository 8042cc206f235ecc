//! Tests how each kind of directory entry is copied. `Sandbox::passes` runs the child as a user
//! other than root, and checks that the package is unchanged afterward.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use crate::support::*;
use datadir_runtime::{Copier, data_dir, tmp_path};

fn copy(key: &str) -> PathBuf {
    data_dir!(copy).path(key)
}

fn copy_error(key: &str) -> String {
    data_dir!(copy).try_path(key).unwrap_err().to_string()
}

fn symlink_target(symlink: PathBuf) -> String {
    fs::read_link(symlink).unwrap().display().to_string()
}

#[test]
fn files_and_dirs_with_any_name_are_copied() {
    let sandbox = Sandbox::running(|| {
        let source = data_dir!().path("tree");
        let copy = copy("tree");
        assert_eq!(snapshot(&copy), snapshot(&source));
        assert_eq!(fs::metadata(copy.join("plain")).unwrap().nlink(), 1);
        assert_eq!(fs::metadata(copy.join("twin")).unwrap().nlink(), 1);
        for path in snapshot(&copy).keys().map(|path| copy.join(path)).filter(|path| path.is_file())
        {
            fs::write(path, "ruined").unwrap();
        }
    });
    let tree = sandbox.create_dir("tests/data/tree");
    for name in ["plain", ".hidden", "a/b/c", "with space\nand newline", &"n".repeat(255)] {
        tree.put(name, name);
    }
    #[cfg(target_os = "linux")]
    tree.put(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"caf\xe9"), "latin");
    tree.put("nothing", "");
    tree.create_dir("empty");
    fs::hard_link(tree.join("plain"), tree.join("twin")).unwrap();
    sandbox.passes();
}

#[test]
fn permissions_are_kept_but_the_owner_can_write() {
    const MODES: [(u32, u32); 5] =
        [(0o444, 0o644), (0o555, 0o755), (0o400, 0o600), (0o666, 0o666), (0o750, 0o750)];
    let sandbox = Sandbox::running(|| {
        let copy = copy("store");
        for (source, expected) in MODES {
            assert_eq!(mode(copy.join(format!("sub/{source:o}"))), expected);
        }
        assert_eq!(mode(&copy), 0o755);
        assert_eq!(mode(copy.join("sub")), 0o775);
        copy.put("sub/444", "edited");
        copy.put("sub/new", "");
        fs::remove_dir_all(copy).unwrap();
    });
    let store = sandbox.create_dir("tests/data/store");
    for (mode, _) in MODES {
        chmod(store.put(format!("sub/{mode:o}"), ""), mode);
    }
    chmod(store.join("sub"), 0o575);
    chmod(store, 0o555);
    sandbox.passes();
}

#[test]
fn modification_times_are_kept() {
    let time = SystemTime::UNIX_EPOCH + Duration::new(1_000_000, 5000);
    let sandbox = Sandbox::running(|| {
        assert_eq!(fs::metadata(copy("old")).unwrap().modified().unwrap(), time)
    });
    File::open(sandbox.put("tests/data/old", "old")).unwrap().set_modified(time).unwrap();
    sandbox.passes();
}

#[test]
fn a_copied_executable_runs_immediately_while_other_threads_spawn() {
    let sandbox = Sandbox::running(|| {
        let done = AtomicBool::new(false);
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| {
                    while !done.load(Ordering::Relaxed) {
                        Command::new("true").status().unwrap();
                    }
                });
            }
            let outcome = (0..300).try_for_each(|_| {
                Command::new(copy("tool")).status().map(|status| assert!(status.success()))
            });
            done.store(true, Ordering::Relaxed);
            outcome.unwrap();
        });
    });
    // The script is long, so that the copy stays open for writing for a while.
    chmod(
        sandbox.put("tests/data/tool", format!("#!/bin/sh\nexit 0\n{}", "#\n".repeat(200_000))),
        0o755,
    );
    sandbox.passes();
}

#[test]
fn symlinks_inside_the_tree_point_to_the_same_place_in_the_copy() {
    let sandbox = Sandbox::running(|| {
        let copy = copy("tree");
        for (symlink, text) in [
            ("relative", "./sub/file"),
            ("to_dir", "sub"),
            ("through_link", "to_dir/file"),
            ("dangling", "sub/absent"),
            ("sub/up", ".."),
            ("ping", "pong"),
            ("sub/absolute", "file"),
            ("sub/absolute_dangling", "../absent"),
            ("absolute_top", "."),
            ("out_and_back", "sub/file"),
            ("via_outside_link", "sub/file"),
            ("via_linked_checkout", "sub/file"),
        ] {
            assert_eq!(symlink_target(copy.join(symlink)), text, "{symlink}");
        }
        for symlink in [
            "relative",
            "sub/absolute",
            "sub/absolute_dangling",
            "out_and_back",
            "via_outside_link",
            "via_linked_checkout",
        ] {
            fs::write(copy.join(symlink), symlink).unwrap();
        }
    });
    let tree = sandbox.create_dir("tests/data/tree");
    tree.put("sub/file", "original");
    for (symlink, text) in [
        ("relative", "./sub/file"),
        ("to_dir", "sub"),
        ("through_link", "to_dir/file"),
        ("dangling", "sub/absent"),
        ("sub/up", ".."),
        ("ping", "pong"),
        ("pong", "ping"),
        ("out_and_back", "../tree/sub/file"),
    ] {
        tree.symlink(symlink, text);
    }
    tree.symlink("sub/absolute", tree.join("sub/file"));
    tree.symlink("sub/absolute_dangling", tree.join("absent"));
    tree.symlink("absolute_top", &tree);
    tree.symlink("via_outside_link", sandbox.root.symlink("elsewhere", tree.join("sub/file")));
    tree.symlink(
        "via_linked_checkout",
        sandbox.root.symlink("checkout", "package").join("tests/data/tree/sub/file"),
    );
    sandbox.passes();
}

#[test]
fn symlinks_out_of_the_tree_become_copies_of_their_targets() {
    let sandbox = Sandbox::running(|| {
        let tree = copy("tree");
        let file = copy("file_key");
        let dir = copy("dir_key");
        let into_root = data_dir!(copy, root = "../root").path("rooted");
        let paths = ["relative", "absolute", "indirect", "dir/inner", "dir/alias"]
            .map(|name| tree.join(name));
        assert_eq!(
            symlink_target(tree.join("dir/alias")),
            "inner",
            "symlinks inside a symlinked directory must remain symlinks"
        );
        assert!(!tree.join("dir").is_symlink() && !file.is_symlink() && !dir.is_symlink());
        for path in paths.iter().chain([&file, &dir.join("inner"), &into_root.join("absolute")]) {
            assert_eq!(read(path), "original");
        }
        for path in paths.iter().chain([&file, &dir.join("inner"), &into_root.join("absolute")]) {
            fs::write(path, "ruined").unwrap();
        }
        assert_eq!(read(sandbox_root().join("root/target")), "original");
    });
    let data = sandbox.create_dir("tests/data");
    let target = sandbox.put("src/target", "original");
    data.put("other/inner", "original");
    data.symlink("other/alias", "inner");
    data.symlink("tree/relative", "../other/inner");
    data.symlink("tree/absolute", &target);
    data.symlink("tree/indirect", sandbox.root.symlink("elsewhere", &target));
    data.symlink("tree/dir", "../other");
    data.symlink("file_key", "other/inner");
    data.symlink("dir_key", data.join("other"));
    sandbox.root.symlink("root/rooted/absolute", sandbox.root.put("root/target", "original"));
    sandbox.passes();
}

#[test]
fn a_cycle_is_an_error_that_names_the_symlink() {
    let sandbox = Sandbox::running(|| {
        for (key, symlink) in
            [("dirs", "two/back"), ("links", "links/out"), ("whole", "whole/package")]
        {
            let message = copy_error(key);
            assert!(message.contains(symlink) && message.contains("cycle"), "{message}");
        }
        assert!(copy_error("ping").contains("tests/data/ping to pong"));
    });
    let data = sandbox.create_dir("tests/data");
    for (symlink, text) in [
        ("dirs/out", "../one"),
        ("one/on", "../two"),
        ("two/back", "../one"),
        ("links/out", "../ping"),
        ("ping", "pong"),
        ("pong", "ping"),
    ] {
        data.symlink(symlink, text);
    }
    data.symlink("whole/package", &*sandbox);
    sandbox.passes();
}

#[test]
fn a_dangling_absolute_symlink_into_the_workspace_is_an_error() {
    let sandbox = Sandbox::running(|| {
        let message = copy_error("tree");
        assert!(
            message.contains("tree/trap") && message.contains("its target does not exist"),
            "{message}"
        );
    });
    sandbox.symlink("tests/data/tree/trap", sandbox.join("src/absent.rs"));
    sandbox.passes();
}

#[test]
fn other_symlinks_keep_their_target() {
    const TARGETS: [&str; 6] = ["../absent", "/no/such/file", "..", "../..", "/dev/null", "/"];
    let sandbox = Sandbox::running(|| {
        let copy = copy("tree");
        for (number, text) in TARGETS.iter().enumerate() {
            assert_eq!(symlink_target(copy.join(number.to_string())), *text);
        }
    });
    for (number, text) in TARGETS.iter().enumerate() {
        sandbox.symlink(format!("tests/data/tree/{number}"), text);
    }
    sandbox.passes();
}

#[test]
fn a_special_file_is_an_error_that_names_the_file() {
    let sandbox = Sandbox::running(|| {
        for (key, name) in [
            ("a", "a/pipe"),
            ("a/pipe", "a/pipe"),
            ("b", "b/socket"),
            ("c", "c/link"),
            ("device", "device"),
        ] {
            let message = copy_error(key);
            assert!(
                message.contains(&format!("{name}: it is a FIFO, socket or device")),
                "{message}"
            );
        }
    });
    let data = sandbox.create_dir("tests/data");
    data.fifo("a/pipe");
    std::os::unix::net::UnixListener::bind(data.create_dir("b").join("socket")).unwrap();
    data.symlink("c/link", "../a/pipe");
    data.symlink("device", "/dev/zero");
    sandbox.passes();
}

#[test]
fn nesting_stops_at_256_levels() {
    let sandbox = Sandbox::running(|| {
        assert!(copy("deep/d").join("d/".repeat(256)).is_dir());
        assert!(copy_error("deep").contains("more than 256 levels"));
    });
    sandbox.create_dir(Path::new("tests/data/deep").join("d/".repeat(257)));
    sandbox.passes();
}

#[test]
fn a_destination_inside_the_source_is_refused() {
    let sandbox = Sandbox::running(|| {
        let source = data_dir!().path("tree");
        let through_symlink = tmp_path!().symlink("link", &source);
        for dest in [
            source.clone(),
            source.join("new/deeper"),
            through_symlink.join("new"),
            through_symlink,
        ] {
            let error = Copier::new(&source).copy_to(dest).unwrap_err();
            assert!(error.to_string().contains("the destination is inside the source"), "{error}");
        }
    });
    sandbox.put("tests/data/tree/file", "");
    sandbox.passes();
}

#[test]
fn a_partial_copy_is_never_returned() {
    Sandbox::run(|| {
        let tree = package().create_dir("tests/data/tree");
        for number in 0..300 {
            tree.put(number.to_string(), "contents");
        }
        for datadir in [data_dir!(copy), data_dir!(copy = "once")] {
            chmod(tree.join("150"), 0);
            for _ in 0..2 {
                let error = datadir.try_path("tree").unwrap_err().to_string();
                assert!(error.contains("tree/150"), "{error}");
                assert!(error.contains("Permission denied"), "{error}");
            }
            chmod(tree.join("150"), 0o644);
            assert_eq!(datadir.read_to_string("tree/150"), "contents");
            assert_eq!(snapshot(&datadir.path("tree")), snapshot(&tree));

            // Check a reset that fails inside a directory that was already copied completely.
            chmod(tree.join("7"), 0);
            panic_message(|| datadir.reset("tree/7"));
            assert!(datadir.try_path("tree").is_err());
            chmod(tree.join("7"), 0o644);
            assert_eq!(snapshot(&datadir.path("tree")), snapshot(&tree));
        }
    });
}

#[test]
fn a_full_disk_is_reported() {
    let sandbox = Sandbox::running_with_arg(|cause: String| {
        let datadir = data_dir!(copy = "once");
        let dir = datadir.path("small").with_file_name("");
        for _ in 0..2 {
            let error = datadir.try_path("large").unwrap_err().to_string();
            assert!(error.contains("tests/data/large to") && error.contains(&cause), "{error}");
            assert_eq!(dir.names(), ["small"]);
        }
        assert_eq!(datadir.read("large").len(), 4 << 20);
    });
    sandbox.put("tests/data/small", "");
    sandbox.put("tests/data/large", vec![1; 4 << 20]);

    // Mount a small file system if that is permitted. Otherwise, limit the file size instead.
    let mount = "mount -t tmpfs -o size=1m none \"$TMPDIR\"";
    let can_mount = sandbox
        .prepare(Command::new("unshare").args(["-rm", "sh", "-c", mount]))
        .output()
        .is_ok_and(|output| output.status.success());
    let (launcher, limit, cause) = if can_mount {
        (&["unshare", "-rm", "sh"][..], mount, "No space left")
    } else {
        (&["sh"][..], "trap '' XFSZ; ulimit -f 1024", "File too large")
    };
    let mut command = Command::new(launcher[0]);
    command.args(&launcher[1..]).arg("-c").arg(format!("{limit} && exec \"$@\"")).arg("sh");
    command.arg(std::env::current_exe().unwrap()).args([&test_name(), "--exact"]);
    sandbox.given(cause);
    sandbox.unchanged_by(|| sandbox.prepare(&mut command).passes());
}

#[test]
fn an_inaccessible_symlink_target_is_not_treated_as_dangling() {
    let sandbox =
        Sandbox::running(|| assert!(copy_error("tree").contains("cannot follow the symlink")));
    sandbox.symlink("tests/data/tree/link", "../closed/file");
    chmod(sandbox.put("tests/data/closed/file", "").with_file_name(""), 0);
    sandbox.passes();
}
