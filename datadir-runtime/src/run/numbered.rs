//! The default location of run directories: `<temp>/datadir-<user>/<workspace>/run-<number>`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use datadir_common::hash;
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::lock::Lock;
use datadir_fs::{message, paths, platform};

use super::dir::{RunDir, RunMembership};
use super::identity::RunIdentity;
use super::prune::{self, NumberedRun};
use crate::settings::Settings;

/// The number of components in a run directory's path, relative to the system's temporary
/// directory.
pub(super) const DEPTH: usize = 3;

/// Joins the run that has this identity. If there is none, starts it and removes old runs.
pub(super) fn join(
    workspace: &Path,
    settings: &Settings,
    identity: &RunIdentity,
) -> Result<(RunDir, RunMembership)> {
    let home = home(workspace, settings)?;
    private_dir(&home)?;
    // Joining, starting and pruning all take this lock, so a run is never removed while a process
    // joins it.
    let _lock = Lock::exclusive(&home.join(prune::HOME_LOCK))?;

    let runs = prune::list(&home)?;
    let number = runs.first().map_or(1, |last| u64::from(last.number) + 1);
    let mut earlier = Vec::new();
    for NumberedRun { dir, .. } in runs {
        match dir.run_id() {
            Some(id) if id == identity.id => {
                let membership = dir.enter(identity)?;
                return Ok((dir, membership));
            }
            Some(_) => earlier.push(dir),
            None => {}
        }
    }

    // Prune before creating anything, to make room if the disk is full.
    for run in earlier.iter().skip(settings.keep_runs.get() - 1) {
        prune::if_finished(run);
    }
    prune::of_deleted_workspaces(&home);
    let dir = RunDir::at(home.join(format!("run-{number}")));
    fs::create_dir(dir.path()).context("create the directory", dir.path())?;
    dir.mark(identity)?;
    dir.record_details(identity, workspace)?;
    let membership = dir.enter(identity)?;
    Ok((dir, membership))
}

/// Returns the directory that contains all of a workspace's runs.
pub(crate) fn home(workspace: &Path, settings: &Settings) -> Result<PathBuf> {
    let hash = hash::of_parts(&[paths::bytes(&paths::resolve(workspace))]);
    let short_hash = (hash ^ (hash >> 32)) as u32;
    Ok(user_dir(&settings.temp_dir)?.join(format!("{short_hash:08x}")))
}

fn user_dir(temp_dir: &Path) -> Result<PathBuf> {
    let temp_dir =
        platform::canonicalize(temp_dir).context("use the temporary directory", temp_dir)?;
    let dir = temp_dir.join(format!("datadir-{}", platform::user_tag()));
    private_dir(&dir)?;
    Ok(dir)
}

/// Creates a directory that only this user can access, or makes an existing one private.
///
/// An existing directory must belong to this user. Otherwise another user could create it first in
/// the shared temporary directory, and then read or replace its contents.
fn private_dir(path: &Path) -> Result<()> {
    match platform::create_private_dir(path) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => {
            return Err(Error::io("create the directory", path, &error));
        }
        _ => {}
    }
    let action = "use the directory";
    let metadata = fs::symlink_metadata(path).context(action, path)?;
    let problem = if metadata.is_symlink() {
        "is a symlink"
    } else if !metadata.is_dir() {
        "is not a directory"
    } else if !platform::is_owned_by_user(path, &metadata).context(action, path)? {
        "belongs to another user"
    } else {
        return platform::make_private(path, &metadata).context(action, path);
    };
    let message = message!(
        "cannot create temporary directories in {path}: it {problem}\n\
         hint: remove it, or set DATADIR_BASETEMP to another directory",
        path
    );
    Err(Error::new(ErrorKind::PermissionDenied, message))
}
