//! Our file locks and the standard library's, which the first release takes, exclude each other.

#![allow(clippy::incompatible_msrv, reason = "`File::lock` is what we are held against")]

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
fn our_shared_lock_admits_only_a_shared_one() {
    Sandbox::run(|| {
        let live = tmp_factory!().base().join(".datadir-run/live");
        assert!(would_block(open(&live).try_lock()));
        open(&live).try_lock_shared().unwrap();
    });
}

#[test]
fn our_exclusive_lock_admits_none_until_it_is_dropped() {
    let sandbox = Sandbox::running(|| {
        let built = tmp_factory!().cached("data", "1", |dir| {
            assert!(would_block(open(dir.with_file_name("lock")).try_lock_shared()));
        });
        open(built.with_file_name("lock")).try_lock().unwrap();
    });
    sandbox.with_env("DATADIR_CACHE_DIR", sandbox.top.join("cache")).passes();
}

#[test]
fn their_lock_keeps_a_cached_version_from_removal() {
    let sandbox = Sandbox::running_part(|version: String| {
        println!("built {}", tmp_factory!().cached("data", version, |_| ()).display());
    });
    sandbox.with_env("DATADIR_CACHE_DIR", sandbox.top.join("cache"));
    let first = sandbox.given("1").passes().after("built ");
    let first = Path::new(&first);

    let user = open(first.with_extension("users"));
    user.lock_shared().unwrap();
    sandbox.given("2").passes();
    assert!(first.is_dir());
    // On Unix, the child that another test has just forked may share the handle.
    #[cfg(unix)]
    user.unlock().unwrap();
    drop(user);
    sandbox.passes();
    assert!(!first.exists());
}
