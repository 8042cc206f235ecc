//! Tests `once` and `cached` across threads and processes, including builders that fail.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::support::*;
use datadir_runtime::tmp_factory;

/// How the child requests its data.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Request {
    /// The version to pass to `cached`. If it is `None`, the child calls `once` instead.
    version: Option<String>,
    /// Whether the child pauses partway and waits for its parent.
    pauses: bool,
}

fn cached(version: &str) -> Request {
    Request { version: Some(version.into()), pauses: false }
}

fn both_kinds() -> [Request; 2] {
    [Request::default(), cached("1")]
}

/// Calls `once` or `cached` in the child process, depending on the child's argument.
fn shared(name: &str, build: impl FnOnce(&Path)) -> PathBuf {
    match child_arg::<Request>().version {
        None => tmp_factory!().once(name, build),
        Some(version) => tmp_factory!().cached(name, &version, build),
    }
}

fn command(sandbox: &Sandbox<Request>, request: Request) -> Command {
    sandbox.given(request).with_env("DATADIR_CACHE_DIR", "cache").command()
}

fn for_both(child: impl FnOnce()) {
    let sandbox = Sandbox::running_with_arg(|_: Request| child());
    for request in both_kinds() {
        command(&sandbox, request).passes();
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
fn a_killed_builder_does_not_block_other_processes() {
    for request in both_kinds() {
        let sandbox = Sandbox::running_with_arg(|request: Request| {
            if !request.pauses {
                send_signal("waiting");
            }
            let dir = shared("data", |dir| {
                println!("\nbuilding");
                if request.pauses {
                    dir.put("doomed", "");
                    send_signal("paused");
                    await_signal("never");
                }
                dir.put("whole", "");
            });
            assert_eq!(dir.names(), ["whole"]);
        });
        sandbox.with_env("DATADIR_RUN_ID", "one");
        let doomed = command(&sandbox, Request { pauses: true, ..request.clone() }).start();
        sandbox.await_signal("paused");
        let waiting = command(&sandbox, request.clone()).start();
        sandbox.await_signal("waiting");
        doomed.kill();
        waiting.passes().says("building");
        command(&sandbox, request).passes().never_says("building");
        assert!(!files(&sandbox).iter().any(|path| path.ends_with("doomed")));
    }
}

#[test]
#[cfg(unix)]
fn a_builder_can_request_another_name_but_not_its_own() {
    for_both(|| {
        let outer = shared("outer", |dir| {
            drop(dir.symlink("inner", shared("inner", |dir| drop(dir.put("a", "a")))))
        });
        assert_eq!(outer.text("inner/a"), "a");
        let message =
            panic_message(|| shared("a", |_| drop(shared("b", |_| drop(shared("a", |_| ()))))));
        assert_eq!(message, "the builder of \"a\" requests \"a\" itself, so it could never finish");
        assert_ne!(shared("a", |_| ()), shared("A", |_| ()));
    });
}

#[test]
#[cfg(unix)]
fn built_files_are_read_only_but_link_targets_are_unchanged() {
    for_both(|| {
        let theirs = package().put("theirs", "");
        let dir = shared("data", |dir| {
            chmod(dir.put("sub/tool", "built"), 0o775);
            chmod(dir.join("sub"), 0o555);
            dir.symlink("soft", &theirs);
            fs::hard_link(&theirs, dir.join("hard")).unwrap();
        });
        assert_eq!(mode(dir.join("sub/tool")), 0o555);
        assert_eq!(mode(dir.join("sub")), 0o755);
        assert!(fs::write(dir.join("sub/tool"), "changed").is_err());
        fs::write(theirs, "still writable").unwrap();
        datadir_runtime::tmp_path!().copy_from(dir).put("sub/tool", "edited");
    });
}

#[test]
#[cfg(unix)]
fn a_forked_child_does_not_keep_the_builders_lock() {
    for_both(|| {
        // Between `fork` and `exec`, a child process holds a duplicate of every file descriptor.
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

/// Creates a sandbox whose child calls `cached` and prints whether it ran the builder. If `pauses`
/// is set, the child then waits for the signal `go`.
fn cache_user() -> Sandbox<Request> {
    Sandbox::running_with_arg(|request: Request| {
        let version = request.version.unwrap();
        let dir = shared("data", |dir| {
            println!("\nbuilding");
            dir.put("version", &version);
            dir.put("process", std::process::id().to_string());
        });
        let before = snapshot(&dir);
        if request.pauses {
            send_signal("paused");
            await_signal("go");
        }
        assert_eq!(dir.text("version"), version);
        assert_eq!(snapshot(&dir), before);
    })
}

fn stored_versions(sandbox: &Sandbox<Request>) -> Vec<String> {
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
    command(&sandbox, cached("1")).passes().says("building");
    command(&sandbox, cached("1")).passes().never_says("building");
    command(&sandbox, cached("1/b c")).passes().says("building");
    assert_eq!(stored_versions(&sandbox), ["1/b c"]);
    assert!(theirs.exists());
}

#[test]
fn clearing_rebuilds_once_in_that_run() {
    let sandbox = cache_user();
    command(&sandbox, cached("1")).passes();
    let clearing = |run: &str| {
        command(&sandbox, cached("1"))
            .env("DATADIR_CACHE_CLEAR", "1")
            .env("DATADIR_RUN_ID", run)
            .passes()
    };
    clearing("a").says("building");
    clearing("a").never_says("building");
    clearing("b").says("building");
    assert_eq!(stored_versions(&sandbox), ["1"]);
}

#[test]
fn a_version_in_use_is_not_removed_or_overwritten() {
    let sandbox = cache_user();
    let user = command(&sandbox, Request { pauses: true, ..cached("1") }).start();
    sandbox.await_signal("paused");
    command(&sandbox, cached("1")).env("DATADIR_CACHE_CLEAR", "1").passes().says("building");
    command(&sandbox, cached("2")).passes();
    assert_eq!(stored_versions(&sandbox), ["1", "2"]);
    sandbox.send_signal("go");
    user.passes();
    command(&sandbox, cached("2")).passes().never_says("building");
    assert_eq!(stored_versions(&sandbox), ["2"]);
}

#[test]
#[cfg(unix)]
fn a_build_is_locked_again_after_the_cache_was_deleted() {
    let sandbox = Sandbox::running(|| {
        let build = || tmp_factory!().cached("data", "1", |_| {});
        fs::remove_dir_all(build().parent().unwrap()).unwrap();
        let users = fs::File::open(build().with_extension("users")).unwrap();
        assert!(users.try_lock().is_err());
    });
    sandbox.with_env("DATADIR_CACHE_DIR", sandbox.root.join("tmp/cache")).passes();
}

#[test]
fn a_cache_inside_the_run_dir_is_refused() {
    let sandbox = cache_user();
    let output = sandbox
        .unchanged_by(|| command(&sandbox, cached("1")).env("DATADIR_BASETEMP", "cache").fails());
    output.says("it is inside DATADIR_BASETEMP");
}

#[test]
fn a_moved_cache_is_rebuilt() {
    let sandbox = cache_user();
    command(&sandbox, cached("1")).passes();
    fs::rename(sandbox.join("cache"), sandbox.join("moved")).unwrap();
    command(&sandbox, cached("1")).env("DATADIR_CACHE_DIR", "moved").passes().says("building");
}
