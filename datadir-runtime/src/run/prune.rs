//! Removing the runs that no one needs any more. A *home* is the folder of one workspace's runs.

use std::fs;
use std::path::Path;
use std::time::Duration;

use datadir_fs::error::Result;
use datadir_fs::lock::Lock;

use super::dir::RunDir;
use super::listing::numbered_entries;

/// In a home; held while a run there is joined, started or removed.
pub(crate) const HOME_LOCK: &str = "lock";

const HOUR: Duration = Duration::from_secs(3600);
const WEEK: Duration = HOUR.saturating_mul(7 * 24);

pub(crate) struct NumberedRun {
    pub number: u32,
    pub dir: RunDir,
}

/// The folders that are named like runs, the newest first.
pub(crate) fn list(home: &Path) -> Result<Vec<NumberedRun>> {
    let newest_first = numbered_entries(home, "run-", "")?.into_iter().rev();
    Ok(newest_first.map(|(number, path)| NumberedRun { number, dir: RunDir::at(path) }).collect())
}

/// Removes the run if it has ended. The caller holds its home's lock.
pub(super) fn if_finished(run: &RunDir) {
    // Its `cargo test` may still be running other binaries, and has yet to show its failures.
    let may_go_on = run.is_detached() && run.age() < HOUR;
    if !may_go_on && !run.is_live() {
        run.remove();
    }
}

/// A deleted checkout starts no run that would prune its old ones, so every other workspace does.
pub(super) fn of_deleted_workspaces(own_home: &Path) {
    let Some(user_dir) = own_home.parent() else { return };
    for home in datadir_fs::list(user_dir).unwrap_or_default() {
        if home == own_home || home.is_symlink() {
            continue;
        }
        for run in list(&home).unwrap_or_default() {
            if is_abandoned(&run.dir) {
                remove_abandoned(&run.dir, &home);
            }
        }
    }
}

fn is_abandoned(run: &RunDir) -> bool {
    if run.age() < WEEK || run.run_id().is_none() {
        return false;
    }
    match run.workspace() {
        Some(workspace) => matches!(datadir_fs::entry_metadata(&workspace), Ok(None)),
        // It cannot be traced, and would otherwise stay for ever.
        None => true,
    }
}

fn remove_abandoned(run: &RunDir, home: &Path) {
    let lock_file = home.join(HOME_LOCK);
    let Some(_lock) = Lock::try_exclusive(&lock_file) else { return };
    let is_workspace_gone = run.workspace().is_some();
    if_finished(run);
    let holds_only_the_lock = datadir_fs::list(home).is_ok_and(|left| left.len() == 1);
    if is_workspace_gone && holds_only_the_lock {
        let _ = fs::remove_file(&lock_file);
        let _ = fs::remove_dir(home);
    }
}
