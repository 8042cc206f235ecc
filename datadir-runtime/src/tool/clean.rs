//! Implements `cargo datadir clean`, which removes a workspace's finished runs and its cache.

use std::path::{Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::lock::Lock;
use datadir_fs::paths;
use datadir_fs::size::size_of;

use crate::run::dir::{LOCK, RunDir};
use crate::run::{cache, numbered, prune};
use crate::settings::Settings;

/// The number of bytes that [`clean`] freed.
#[derive(Debug)]
pub struct Freed {
    /// The bytes freed by removing finished runs.
    pub runs: u64,
    /// The bytes freed by removing cache entries.
    pub cache: u64,
}

/// Removes the workspace's finished runs, and the cache entries of `packages` that are not in use.
///
/// The cache may be in any of the `build_dirs`, which other workspaces may share.
///
/// # Errors
///
/// Returns an error if a `DATADIR_*` environment variable is not valid, the directory of the runs
/// cannot be accessed or locked, a cache entry cannot be listed, or `DATADIR_BASETEMP` cannot be
/// emptied.
pub fn clean(workspace: &Path, packages: &[PathBuf], build_dirs: &[PathBuf]) -> Result<Freed> {
    let settings = Settings::get()?;
    let mut freed = Freed { runs: 0, cache: 0 };

    let home = numbered::home(workspace, settings)?;
    if home.is_dir() {
        let _lock = Lock::exclusive(&home.join(prune::HOME_LOCK))?;
        for prune::NumberedRun { dir: run, .. } in prune::list(&home)? {
            if is_finished(&run) {
                freed.runs += bytes_freed_by(run.path(), &|| {
                    run.remove();
                    Ok(())
                })?;
            }
        }
    }
    if let Some(basetemp) = &settings.basetemp {
        let run = RunDir::at(workspace.join(basetemp));
        // A new run holds this lock while it takes over the directory.
        let lock = run.run_id().and_then(|_| Lock::try_exclusive(&run.state_file(LOCK)));
        if lock.is_some() && is_finished(&run) {
            freed.runs += bytes_freed_by(run.path(), &|| run.empty())?;
        }
    }

    let packages: Vec<PathBuf> = packages.iter().map(|dir| paths::resolve(dir)).collect();
    let chosen = settings.cache_dir.iter().map(|dir| workspace.join(dir));
    for cache in chosen.chain(build_dirs.iter().map(|dir| dir.join(cache::DIR))) {
        for entry in datadir_fs::list(&cache).unwrap_or_default() {
            freed.cache += bytes_freed_by(&entry, &|| cache::clear(&entry, &packages))?;
        }
    }
    Ok(freed)
}

fn is_finished(run: &RunDir) -> bool {
    run.run_id().is_some() && !run.is_live()
}

/// Calls `remove`, and returns the number of bytes by which `dir` shrank.
fn bytes_freed_by(dir: &Path, remove: &dyn Fn() -> Result<()>) -> Result<u64> {
    let before = size_of(dir).unwrap_or(0);
    remove()?;
    Ok(before.saturating_sub(size_of(dir).unwrap_or(0)))
}
