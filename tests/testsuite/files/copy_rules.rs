//! What each kind of entry becomes in a copy. `Sandbox::passes` runs the child as a user who is not
//! root, and compares the package before and after.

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

fn refusal(key: &str) -> String {
    data_dir!(copy).try_path(key).unwrap_err().to_string()
}

fn link_text(link: PathBuf) -> String {
    fs::read_link(link).unwrap().display().to_string()
}

#[test]
fn files_folders_and_any_name() {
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
    let tree = sandbox.folder("tests/data/tree");
    for name in ["plain", ".hidden", "a/b/c", "with space\nand newline", &"n".repeat(255)] {
        tree.put(name, name);
    }
    #[cfg(target_os = "linux")]
    tree.put(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"caf\xe9"), "latin");
    tree.put("nothing", "");
    tree.folder("empty");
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
    let store = sandbox.folder("tests/data/store");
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
fn an_executable_runs_at_once_while_other_threads_spawn() {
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
    // Long, so that the write handle is open for a while.
    chmod(
        sandbox.put("tests/data/tool", format!("#!/bin/sh\nexit 0\n{}", "#\n".repeat(200_000))),
        0o755,
    );
    sandbox.passes();
}

#[test]
fn links_inside_the_tree_point_to_the_same_place_in_the_copy() {
    let sandbox = Sandbox::running(|| {
        let copy = copy("tree");
        for (link, text) in [
            ("relative", "./sub/file"),
            ("to_folder", "sub"),
            ("through_link", "to_folder/file"),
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
            assert_eq!(link_text(copy.join(link)), text, "{link}");
        }
        for link in [
            "relative",
            "sub/absolute",
            "sub/absolute_dangling",
            "out_and_back",
            "via_outside_link",
            "via_linked_checkout",
        ] {
            fs::write(copy.join(link), link).unwrap();
        }
    });
    let tree = sandbox.folder("tests/data/tree");
    tree.put("sub/file", "original");
    for (link, text) in [
        ("relative", "./sub/file"),
        ("to_folder", "sub"),
        ("through_link", "to_folder/file"),
        ("dangling", "sub/absent"),
        ("sub/up", ".."),
        ("ping", "pong"),
        ("pong", "ping"),
        ("out_and_back", "../tree/sub/file"),
    ] {
        tree.link(link, text);
    }
    tree.link("sub/absolute", tree.join("sub/file"));
    tree.link("sub/absolute_dangling", tree.join("absent"));
    tree.link("absolute_top", &tree);
    tree.link("via_outside_link", sandbox.top.link("elsewhere", tree.join("sub/file")));
    tree.link(
        "via_linked_checkout",
        sandbox.top.link("checkout", "package").join("tests/data/tree/sub/file"),
    );
    sandbox.passes();
}

#[test]
fn links_out_of_the_tree_become_copies_of_their_targets() {
    let sandbox = Sandbox::running(|| {
        let tree = copy("tree");
        let file = copy("file_key");
        let folder = copy("folder_key");
        let into_root = data_dir!(copy, root = "../root").path("rooted");
        let paths = ["relative", "absolute", "indirect", "folder/inner", "folder/alias"]
            .map(|name| tree.join(name));
        assert_eq!(
            link_text(tree.join("folder/alias")),
            "inner",
            "a linked directory's own links stay links"
        );
        assert!(!tree.join("folder").is_symlink() && !file.is_symlink() && !folder.is_symlink());
        for path in paths.iter().chain([&file, &folder.join("inner"), &into_root.join("absolute")])
        {
            assert_eq!(read(path), "original");
        }
        for path in paths.iter().chain([&file, &folder.join("inner"), &into_root.join("absolute")])
        {
            fs::write(path, "ruined").unwrap();
        }
        assert_eq!(read(sandbox_top().join("root/target")), "original");
    });
    let data = sandbox.folder("tests/data");
    let target = sandbox.put("src/target", "original");
    data.put("other/inner", "original");
    data.link("other/alias", "inner");
    data.link("tree/relative", "../other/inner");
    data.link("tree/absolute", &target);
    data.link("tree/indirect", sandbox.top.link("elsewhere", &target));
    data.link("tree/folder", "../other");
    data.link("file_key", "other/inner");
    data.link("folder_key", data.join("other"));
    sandbox.top.link("root/rooted/absolute", sandbox.top.put("root/target", "original"));
    sandbox.passes();
}

#[test]
fn a_cycle_is_an_error_that_names_the_link() {
    let sandbox = Sandbox::running(|| {
        for (key, link) in
            [("folders", "two/back"), ("links", "links/out"), ("whole", "whole/package")]
        {
            let message = refusal(key);
            assert!(message.contains(link) && message.contains("cycle"), "{message}");
        }
        assert!(refusal("ping").contains("tests/data/ping to pong"));
    });
    let data = sandbox.folder("tests/data");
    for (link, text) in [
        ("folders/out", "../one"),
        ("one/on", "../two"),
        ("two/back", "../one"),
        ("links/out", "../ping"),
        ("ping", "pong"),
        ("pong", "ping"),
    ] {
        data.link(link, text);
    }
    data.link("whole/package", &*sandbox);
    sandbox.passes();
}

#[test]
fn a_dangling_absolute_link_into_the_workspace_is_an_error() {
    let sandbox = Sandbox::running(|| {
        let message = refusal("tree");
        assert!(message.contains("tree/trap") && message.contains("nothing is there"), "{message}");
    });
    sandbox.link("tests/data/tree/trap", sandbox.join("src/absent.rs"));
    sandbox.passes();
}

#[test]
fn other_links_keep_their_text() {
    const TEXTS: [&str; 6] = ["../absent", "/no/such/file", "..", "../..", "/dev/null", "/"];
    let sandbox = Sandbox::running(|| {
        let copy = copy("tree");
        for (number, text) in TEXTS.iter().enumerate() {
            assert_eq!(link_text(copy.join(number.to_string())), *text);
        }
    });
    for (number, text) in TEXTS.iter().enumerate() {
        sandbox.link(format!("tests/data/tree/{number}"), text);
    }
    sandbox.passes();
}

#[test]
fn special_files_are_errors_that_name_them() {
    let sandbox = Sandbox::running(|| {
        for (key, name) in [
            ("a", "a/pipe"),
            ("a/pipe", "a/pipe"),
            ("b", "b/socket"),
            ("c", "c/link"),
            ("device", "device"),
        ] {
            let message = refusal(key);
            assert!(
                message.contains(&format!("{name}: it is a FIFO, socket or device")),
                "{message}"
            );
        }
    });
    let data = sandbox.folder("tests/data");
    data.fifo("a/pipe");
    std::os::unix::net::UnixListener::bind(data.folder("b").join("socket")).unwrap();
    data.link("c/link", "../a/pipe");
    data.link("device", "/dev/zero");
    sandbox.passes();
}

#[test]
fn nesting_stops_at_256_levels() {
    let sandbox = Sandbox::running(|| {
        assert!(copy("deep/d").join("d/".repeat(256)).is_dir());
        assert!(refusal("deep").contains("more than 256 levels"));
    });
    sandbox.folder(Path::new("tests/data/deep").join("d/".repeat(257)));
    sandbox.passes();
}

#[test]
fn a_destination_inside_the_source_is_refused() {
    let sandbox = Sandbox::running(|| {
        let source = data_dir!().path("tree");
        let through_link = tmp_path!().link("link", &source);
        for dest in
            [source.clone(), source.join("new/deeper"), through_link.join("new"), through_link]
        {
            let error = Copier::new(&source).copy_to(dest).unwrap_err();
            assert!(error.to_string().contains("the destination is inside the source"), "{error}");
        }
    });
    sandbox.put("tests/data/tree/file", "");
    sandbox.passes();
}

#[test]
fn a_failed_copy_is_never_handed_out_as_whole() {
    Sandbox::run(|| {
        let tree = package().folder("tests/data/tree");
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

            // A failed reset inside a folder that was whole.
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
    let sandbox = Sandbox::running_part(|cause: String| {
        let datadir = data_dir!(copy = "once");
        let folder = datadir.path("small").with_file_name("");
        for _ in 0..2 {
            let error = datadir.try_path("large").unwrap_err().to_string();
            assert!(error.contains("tests/data/large to") && error.contains(&cause), "{error}");
            assert_eq!(folder.names(), ["small"]);
        }
        assert_eq!(datadir.read("large").len(), 4 << 20);
    });
    sandbox.put("tests/data/small", "");
    sandbox.put("tests/data/large", vec![1; 4 << 20]);

    // A real, small file system where the system allows one, and else a limit on a file's size.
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
fn a_link_that_may_not_be_followed_is_not_taken_for_a_dangling_one() {
    let sandbox =
        Sandbox::running(|| assert!(refusal("tree").contains("cannot follow the symlink")));
    sandbox.link("tests/data/tree/link", "../closed/file");
    chmod(sandbox.put("tests/data/closed/file", "").with_file_name(""), 0);
    sandbox.passes();
}
