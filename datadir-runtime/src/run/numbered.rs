//! The usual place for runs, `<temp>/datadir-<user>/<workspace>/run-<number>`.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::folder::{Membership, RunFolder};
use super::identity::Identity;
use super::prune;
use crate::disk::{lock::Lock, paths};
use crate::error::{Context, Error, Result, Shown};
use crate::platform;
use crate::settings::Settings;

/// How far a run folder lies below the temporary folder.
pub(crate) const DEPTH: usize = 3;

pub(crate) fn join(
    workspace: &Path,
    settings: &Settings,
    identity: &Identity,
) -> Result<(RunFolder, Membership)> {
    let home = home(workspace, settings)?;
    private_folder(&home)?;
    // Joining, starting and pruning exclude one another, so no run is pruned while it is joined.
    let _lock = Lock::exclusive(&home.join(prune::HOME_LOCK))?;

    let runs = prune::list(&home)?;
    let number = runs.first().map_or(1, |(last, _)| u64::from(*last) + 1);
    let mut earlier = Vec::new();
    for (_, folder) in runs {
        match folder.run_id() {
            Some(id) if id == identity.id => {
                return folder.enter(identity).map(|member| (folder, member));
            }
            Some(_) => earlier.push(folder),
            None => {}
        }
    }

    // First, so that on a full disk there is room to start.
    prune::finished(earlier.get(settings.keep_runs.get() - 1..).unwrap_or_default());
    prune::of_deleted_workspaces(&home);
    let folder = RunFolder::at(home.join(format!("run-{number}")));
    fs::create_dir(folder.path()).context("make the folder", folder.path())?;
    folder.mark(identity)?;
    folder.describe(identity, workspace)?;
    let member = folder.enter(identity)?;
    Ok((folder, member))
}

/// The folder for all of a workspace's runs.
pub(crate) fn home(workspace: &Path, settings: &Settings) -> Result<PathBuf> {
    let hash = paths::hash(&[paths::bytes(&paths::resolve(workspace))]);
    Ok(user_folder(&settings.temp_dir)?.join(format!("{:08x}", (hash ^ hash >> 32) as u32)))
}

fn user_folder(temp_dir: &Path) -> Result<PathBuf> {
    let temp_dir =
        platform::canonicalize(temp_dir).context("use the temporary folder", temp_dir)?;
    let folder = temp_dir.join(format!("datadir-{}", platform::user_tag()));
    private_folder(&folder).map(|()| folder)
}

/// Anyone can take a name in the shared temporary folder first, and then read or swap what goes there.
fn private_folder(path: &Path) -> Result<()> {
    match platform::create_private_dir(path) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => {
            return Err(Error::io("make the folder", path, &error));
        }
        _ => {}
    }
    let check = || -> io::Result<Option<&str>> {
        let metadata = fs::symlink_metadata(path)?;
        Ok(if metadata.is_symlink() {
            Some("is a link")
        } else if !metadata.is_dir() {
            Some("is not a folder")
        } else if !platform::is_owned_by_user(path, &metadata)? {
            Some("belongs to another user")
        } else {
            platform::make_private(path, &metadata)?;
            None
        })
    };
    match check().context("use the folder", path)? {
        None => Ok(()),
        Some(problem) => Err(Error::new(
            ErrorKind::PermissionDenied,
            format!(
                "cannot keep temporary folders in {}: it {problem}; remove it, or choose another place with DATADIR_BASETEMP",
                path.shown()
            ),
        )),
    }
}
