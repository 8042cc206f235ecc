//! Removes the directories of old runs. A *home* is the directory that contains one workspace's
//! runs.

use std::fs;
use std::path::Path;
use std::time::Duration;

use datadir_fs::error::Result;
use datadir_fs::lock::Lock;

use super::dir::RunDir;
use super::listing::numbered_entries;

/// The name of the lock file in a home. It is held while a run is joined, started or removed.
pub(crate) const HOME_LOCK: &str = "lock";

const HOUR: Duration = Duration::from_secs(3600);
const WEEK: Duration = HOUR.saturating_mul(7 * 24);

pub(crate) struct NumberedRun {
    pub number: u32,
    pub dir: RunDir,
}

/// Returns the directories in `home` that are named like runs, the newest first.
pub(crate) fn list(home: &Path) -> Result<Vec<NumberedRun>> {
    let mut runs = Vec::new();
    for (number, path) in numbered_entries(home, "run-", "")?.into_iter().rev() {
        runs.push(NumberedRun { number, dir: RunDir::at(path) });
    }
    Ok(runs)
}

/// Removes the run if it has ended. The caller must hold the lock of its home.
pub(super) fn if_finished(run: &RunDir) {
    // A run is detached if datadir could not find its `cargo test` process. That process may still
    // be running other test binaries, in which case the user has not looked at the kept directories
    // yet.
    let may_continue = run.is_detached() && run.age() < HOUR;
    if !may_continue && !run.is_live() {
        run.remove();
    }
}

/// Removes the old runs of workspaces that no longer exist. No later run in such a workspace will
/// remove them.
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
        // The run does not name its workspace, so it would otherwise be kept forever.
        None => true,
    }
}

fn remove_abandoned(run: &RunDir, home: &Path) {
    let lock_file = home.join(HOME_LOCK);
    let Some(_lock) = Lock::try_exclusive(&lock_file) else { return };
    let has_recorded_workspace = run.workspace().is_some();
    if_finished(run);
    let holds_only_the_lock = datadir_fs::list(home).is_ok_and(|left| left.len() == 1);
    if has_recorded_workspace && holds_only_the_lock {
        let _ = fs::remove_file(&lock_file);
        let _ = fs::remove_dir(home);
    }
}
