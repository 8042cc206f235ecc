//! `cargo datadir clean`: removes a workspace's finished runs and its cache.

use std::path::{Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::lock::Lock;
use datadir_fs::paths;
use datadir_fs::size::size_of;

use crate::run::dir::RunDir;
use crate::run::{cache, numbered, prune};
use crate::settings::Settings;

/// In bytes.
#[derive(Debug)]
pub struct Freed {
    /// By the finished runs.
    pub runs: u64,
    /// By the cache.
    pub cache: u64,
}

/// The cache may be in any of the `build_dirs`, which other workspaces may share.
///
/// # Errors
///
/// If a `DATADIR_*` variable is not valid, or a folder cannot be read.
pub fn clean(workspace: &Path, packages: &[PathBuf], build_dirs: &[PathBuf]) -> Result<Freed> {
    let settings = Settings::get()?;
    let mut freed = Freed { runs: 0, cache: 0 };

    let home = numbered::home(workspace, settings)?;
    if home.is_dir() {
        let _lock = Lock::exclusive(&home.join(prune::HOME_LOCK))?;
        for prune::NumberedRun { dir: run, .. } in prune::list(&home)? {
            if is_finished(&run) {
                freed.runs += shrinkage(run.path(), &|| {
                    run.remove();
                    Ok(())
                })?;
            }
        }
    }
    if let Some(basetemp) = &settings.basetemp {
        let run = RunDir::at(workspace.join(basetemp));
        if is_finished(&run) {
            freed.runs += shrinkage(run.path(), &|| run.empty())?;
        }
    }

    let packages: Vec<PathBuf> = packages.iter().map(|dir| paths::resolve(dir)).collect();
    let chosen = settings.cache_dir.iter().map(|dir| workspace.join(dir));
    for cache in chosen.chain(build_dirs.iter().map(|dir| dir.join(cache::DIR))) {
        for entry in datadir_fs::list(&cache).unwrap_or_default() {
            freed.cache += shrinkage(&entry, &|| cache::clear(&entry, &packages))?;
        }
    }
    Ok(freed)
}

fn is_finished(run: &RunDir) -> bool {
    run.run_id().is_some() && !run.is_live()
}

fn shrinkage(dir: &Path, remove: &dyn Fn() -> Result<()>) -> Result<u64> {
    let before = size_of(dir).unwrap_or(0);
    remove()?;
    Ok(before.saturating_sub(size_of(dir).unwrap_or(0)))
}
