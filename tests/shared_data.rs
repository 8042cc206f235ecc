//! `once` and `cached`, across threads and processes, with builders that fail.

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use datadir_runtime::tmp_factory;
use support::*;

/// `cached` if the variable `VERSION` is set, and else `once`.
fn shared(name: &str, build: impl FnOnce(&Path)) -> PathBuf {
    match var("VERSION").as_str() {
        "" => tmp_factory!().once(name, build),
        version => tmp_factory!().cached(name, version, build),
    }
}

fn command(sandbox: &Sandbox, version: &str) -> Command {
    let mut command = sandbox.command();
    command.env("VERSION", version).env("DATADIR_CACHE_DIR", "cache");
    command
}

fn for_both(child: impl FnOnce()) {
    let sandbox = Sandbox::running(child);
    for version in ["", "1"] {
        command(&sandbox, version).passes();
    }
}

#[test]
fn threads_wait_for_one_builder() {
    for_both(|| {
        let builds = AtomicU32::new(0);
        let ask = || {
            let dir = shared("data", |dir| {
                builds.fetch_add(1, Ordering::SeqCst);
                std::thread::sleep(std::time::Duration::from_millis(50));
                dir.put("where", dir.to_str().unwrap());
            });
            assert_eq!(Path::new(&dir.text("where")), dir);
        };
        std::thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(ask))));
        assert_eq!(builds.into_inner(), 1);
    });
}

#[test]
fn a_builder_that_panics_leaves_nothing() {
    for_both(|| {
        let mut partial = PathBuf::new();
        let failing = |dir: &Path| {
            partial = dir.put("partial", "");
            panic!("broken");
        };
        assert_eq!(panic_message(|| shared("data", failing)), "broken");
        assert!(!partial.exists());
        assert_eq!(shared("data", |dir| drop(dir.put("whole", ""))).names(), ["whole"]);
    });
}

#[test]
fn a_builder_that_is_killed_leaves_no_one_hanging() {
    for version in ["", "1"] {
        let sandbox = Sandbox::running(|| {
            fs::write(signal(&var("ROLE")), "").unwrap();
            let dir = shared("data", |dir| {
                dir.put(var("ROLE"), "");
                if var("ROLE") == "doomed" {
                    fs::write(signal("building"), "").unwrap();
                    wait_for(|| false);
                }
            });
            assert_eq!(dir.names(), ["waiting"]);
        });
        let start = |role: &str| {
            command(&sandbox, version).env("DATADIR_RUN_ID", "one").env("ROLE", role).start()
        };
        let doomed = start("doomed");
        wait_for(|| sandbox.top.join("building").exists());
        let waiting = start("waiting");
        wait_for(|| sandbox.top.join("waiting").exists());
        doomed.kill();
        waiting.passes();
        start("late").passes();
        assert!(!files(&sandbox).iter().any(|path| path.ends_with("doomed")));
    }
}

#[test]
#[cfg(unix)]
fn a_builder_may_ask_for_another_name_but_not_its_own() {
    for_both(|| {
        let outer = shared("outer", |dir| {
            drop(dir.link("inner", shared("inner", |dir| drop(dir.put("a", "a")))))
        });
        assert_eq!(outer.text("inner/a"), "a");
        let message =
            panic_message(|| shared("a", |_| drop(shared("b", |_| drop(shared("a", |_| ()))))));
        assert_eq!(message, "the builder of \"a\" asks for \"a\" itself, so it could never finish");
        assert_ne!(shared("a", |_| ()), shared("A", |_| ()));
    });
}

#[test]
#[cfg(unix)]
fn finished_files_are_read_only_but_not_what_they_link_to() {
    for_both(|| {
        let theirs = package().put("theirs", "");
        let dir = shared("data", |dir| {
            chmod(dir.put("sub/tool", "built"), 0o775);
            chmod(dir.join("sub"), 0o555);
            dir.link("soft", &theirs);
            fs::hard_link(&theirs, dir.join("hard")).unwrap();
        });
        assert_eq!((mode(dir.join("sub/tool")), mode(dir.join("sub"))), (0o555, 0o755));
        assert!(fs::write(dir.join("sub/tool"), "spoilt").is_err());
        fs::write(theirs, "still writable").unwrap();
        datadir_runtime::tmp_path!().copy_from(dir).put("sub/tool", "edited");
    });
}

#[test]
#[cfg(unix)]
fn a_forked_child_does_not_keep_the_builders_lock() {
    for_both(|| {
        // The child gets a duplicate of every handle, as one does between `fork` and `exec`.
        let mut keeper = None;
        let failing = |_: &Path| {
            keeper = Some(fork_and_stall());
            panic!("broken");
        };
        panic_message(|| shared("data", failing));
        assert_eq!(shared("data", |dir| drop(dir.put("whole", ""))).names(), ["whole"]);
        keeper.unwrap()();
    });
}

/// Forks a child that does not `exec` until the returned function is called.
#[cfg(unix)]
fn fork_and_stall() -> impl FnOnce() {
    use std::io::{Read, Write};
    use std::os::unix::process::CommandExt;

    let (mut ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
    let mut command = Command::new("true");
    // SAFETY: between `fork` and `exec` the closure only writes to and reads from a socket.
    unsafe {
        command.pre_exec(move || {
            (&theirs).write_all(b"!").and_then(|()| (&theirs).read_exact(&mut [0]))
        })
    };
    let spawner = std::thread::spawn(move || command.status().unwrap());
    ours.read_exact(&mut [0]).unwrap();
    move || {
        ours.write_all(b"!").unwrap();
        assert!(spawner.join().unwrap().success());
    }
}

/// The child says whether it built. With `PAUSE` it then waits for the signal `go`.
fn cache_user() -> Sandbox {
    Sandbox::running(|| {
        let dir = shared("data", |dir| {
            println!("\nbuilding");
            dir.put("version", var("VERSION"));
            dir.put("process", std::process::id().to_string());
        });
        let before = snapshot(&dir);
        if !var("PAUSE").is_empty() {
            fs::write(signal("paused"), "").unwrap();
            wait_for(|| signal("go").exists());
        }
        assert_eq!((dir.text("version"), snapshot(&dir)), (var("VERSION"), before));
    })
}

fn stored_versions(sandbox: &Sandbox) -> Vec<String> {
    files(sandbox)
        .iter()
        .filter(|path| path.ends_with("/version"))
        .map(|path| sandbox.text(path))
        .collect()
}

#[test]
fn the_cache_lasts_until_the_version_changes() {
    let sandbox = cache_user();
    let theirs = sandbox.put("cache/notes.txt", "");
    command(&sandbox, "1").passes().says("building");
    command(&sandbox, "1").passes().never_says("building");
    command(&sandbox, "1/b c").passes().says("building");
    assert_eq!(stored_versions(&sandbox), ["1/b c"]);
    assert!(theirs.exists());
}

#[test]
fn clearing_rebuilds_once_in_that_run() {
    let sandbox = cache_user();
    command(&sandbox, "1").passes();
    let clearing = |run: &str| {
        command(&sandbox, "1").env("DATADIR_CACHE_CLEAR", "1").env("DATADIR_RUN_ID", run).passes()
    };
    clearing("a").says("building");
    clearing("a").never_says("building");
    clearing("b").says("building");
    assert_eq!(stored_versions(&sandbox), ["1"]);
}

#[test]
fn nothing_is_removed_or_rebuilt_under_a_live_process() {
    let sandbox = cache_user();
    let user = command(&sandbox, "1").env("PAUSE", "1").start();
    wait_for(|| sandbox.top.join("paused").exists());
    command(&sandbox, "1").env("DATADIR_CACHE_CLEAR", "1").passes().says("building");
    command(&sandbox, "2").passes();
    assert_eq!(stored_versions(&sandbox), ["1", "2"]);
    sandbox.top.put("go", "");
    user.passes();
    command(&sandbox, "2").passes().never_says("building");
    assert_eq!(stored_versions(&sandbox), ["2"]);
}

#[test]
fn a_cache_inside_the_run_folder_is_refused() {
    let sandbox = cache_user();
    let output =
        sandbox.unchanged_by(|| command(&sandbox, "1").env("DATADIR_BASETEMP", "cache").fails());
    output.says("it is inside DATADIR_BASETEMP");
}

#[test]
fn a_moved_cache_is_rebuilt() {
    let sandbox = cache_user();
    command(&sandbox, "1").passes();
    fs::rename(sandbox.join("cache"), sandbox.join("moved")).unwrap();
    command(&sandbox, "1").env("DATADIR_CACHE_DIR", "moved").passes().says("building");
}
