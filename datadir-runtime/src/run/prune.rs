//! Removing the runs that no one needs any more. A *home* is the folder of one workspace's runs.

use std::fs;
use std::path::Path;
use std::time::Duration;

use super::folder::RunFolder;
use crate::disk::{self, lock::Lock};
use crate::error::Result;

/// In a home; held while a run there is joined, started or removed.
pub(crate) const HOME_LOCK: &str = "lock";

const HOUR: Duration = Duration::from_secs(3600);
const WEEK: Duration = HOUR.saturating_mul(7 * 24);

/// The folders that are named like runs, with their numbers, the newest first.
pub(crate) fn list(home: &Path) -> Result<Vec<(u32, RunFolder)>> {
    let number = |path: &Path| path.file_name()?.to_str()?.strip_prefix("run-")?.parse().ok();
    let mut runs: Vec<(u32, RunFolder)> = Vec::new();
    for path in disk::list(home)? {
        if let Some(number) = number(&path) {
            runs.insert(runs.partition_point(|run| run.0 > number), (number, RunFolder::at(path)));
        }
    }
    Ok(runs)
}

/// Removes those that have ended. The caller holds their home's lock.
pub(crate) fn finished(runs: &[RunFolder]) {
    for run in runs {
        // Its `cargo test` may still be running other binaries, and has yet to show its failures.
        let may_go_on = run.is_cut_off() && run.age() < HOUR;
        if !may_go_on && !run.is_live() {
            run.remove();
        }
    }
}

/// A deleted checkout starts no run that would prune its old ones, so every other workspace does.
pub(crate) fn of_deleted_workspaces(own_home: &Path) {
    let homes = own_home.parent().and_then(|user| disk::list(user).ok()).unwrap_or_default();
    for home in homes.iter().filter(|home| *home != own_home && !home.is_symlink()) {
        for (_, run) in list(home).unwrap_or_default() {
            let is_gone =
                |workspace: std::path::PathBuf| matches!(disk::inspect(&workspace), Ok(None));
            // A run that names no workspace cannot be traced, and would otherwise stay for ever.
            if run.age() >= WEEK
                && run.run_id().is_some()
                && run.workspace().is_none_or(is_gone)
                && let Some(_lock) = Lock::if_free(&home.join(HOME_LOCK))
            {
                let was_traced = run.workspace().is_some();
                finished(&[run]);
                if was_traced && disk::list(home).is_ok_and(|left| left.len() == 1) {
                    let _ =
                        fs::remove_file(home.join(HOME_LOCK)).and_then(|()| fs::remove_dir(home));
                }
            }
        }
    }
}
