//! Checks that datadir's file locks are compatible with those of the standard library, which the
//! first release of datadir uses.

#![allow(clippy::incompatible_msrv, reason = "these tests compare against `File::lock`")]

use std::fs::{File, TryLockError};
use std::path::Path;

use datadir_runtime::tmp_factory;

use crate::support::*;

fn open(path: impl AsRef<Path>) -> File {
    File::options().read(true).write(true).open(path).unwrap()
}

fn would_block(attempt: Result<(), TryLockError>) -> bool {
    matches!(attempt, Err(TryLockError::WouldBlock))
}

#[test]
fn a_shared_lock_allows_only_other_shared_locks() {
    Sandbox::run(|| {
        let live = tmp_factory!().base().join(".datadir-run/live");
        assert!(would_block(open(&live).try_lock()));
        open(&live).try_lock_shared().unwrap();
    });
}

#[test]
fn an_exclusive_lock_blocks_other_locks_until_it_is_dropped() {
    let sandbox = Sandbox::running(|| {
        let built = tmp_factory!().cached("data", "1", |dir| {
            assert!(would_block(open(dir.with_file_name("lock")).try_lock_shared()));
        });
        open(built.with_file_name("lock")).try_lock().unwrap();
    });
    sandbox.with_env("DATADIR_CACHE_DIR", sandbox.root.join("cache")).passes();
}

#[test]
fn a_std_lock_prevents_the_removal_of_a_cached_version() {
    let sandbox = Sandbox::running_with_arg(|version: String| {
        println!("built {}", tmp_factory!().cached("data", version, |_| ()).display());
    });
    sandbox.with_env("DATADIR_CACHE_DIR", sandbox.root.join("cache"));
    let first = sandbox.given("1").passes().after("built ");
    let first = Path::new(&first);

    let user = open(first.with_extension("users"));
    user.lock_shared().unwrap();
    sandbox.given("2").passes();
    assert!(first.is_dir());
    // On Unix, a process that another test has just forked may share the handle, so unlock
    // explicitly.
    #[cfg(unix)]
    user.unlock().unwrap();
    drop(user);
    sandbox.passes();
    assert!(!first.exists());
}
