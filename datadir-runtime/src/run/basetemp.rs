//! Uses the directory that `DATADIR_BASETEMP` names as the run directory. Each new run empties it.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::lock::Lock;
use datadir_fs::message::Message;
use datadir_fs::{message, platform, unique_name};

use super::dir::{LOCK, RunDir, RunMembership, STATE};
use super::identity::RunIdentity;

/// The name of the marker's temporary file in older releases.
const OLD_TEMP_NAME: &str = "mark.new";

pub(super) fn join(path: &Path, identity: &RunIdentity) -> Result<(RunDir, RunMembership)> {
    let action = "use DATADIR_BASETEMP";
    fs::create_dir_all(path).context(action, path)?;
    let dir = RunDir::at(platform::canonicalize(path).context(action, path)?);
    // Check this before creating the lock file, so that a refused directory is left untouched.
    require_ours(&dir)?;
    let state = dir.path().join(STATE);
    fs::create_dir_all(&state).context("create the directory", &state)?;
    let _lock = Lock::exclusive(&dir.state_file(LOCK))?;

    match dir.run_id() {
        Some(id) if id == identity.id => {}
        Some(_) if dir.is_live() => {
            let why = "another run is using it\n\
                 hint: wait for that run to end, or choose another directory";
            return Err(refusal(&dir, ErrorKind::ResourceBusy, why.into()));
        }
        Some(_) => {
            dir.empty()?;
            dir.mark(identity)?;
        }
        None => dir.mark(identity)?,
    }
    let membership = dir.enter(identity)?;
    Ok((dir, membership))
}

/// Checks that the directory is empty or has datadir's marker, so that it is safe to empty.
fn require_ours(dir: &RunDir) -> Result<()> {
    let mut entries = datadir_fs::list(dir.path())?;
    entries.retain(|entry| !is_state_being_marked(entry));
    let Some(foreign_entry) = entries.iter().min() else { return Ok(()) };
    // Read the marker only after listing the directory. A run writes the marker before its other
    // files, so if a run has just created these entries, the marker exists by now.
    if dir.run_id().is_some() {
        return Ok(());
    }
    let why = message!(
        "it contains {name}, which datadir did not create, and every run empties this directory\n\
         hint: choose a new or empty directory",
        name = format!("{:?}", foreign_entry.file_name().unwrap_or_default())
    );
    Err(refusal(dir, ErrorKind::DirectoryNotEmpty, why))
}

/// Returns whether `entry` is a state directory in which another process may be writing the marker
/// right now. It then contains only the lock and a temporary file.
fn is_state_being_marked(entry: &Path) -> bool {
    if !entry.ends_with(STATE) || entry.is_symlink() {
        return false;
    }
    let Ok(inside) = datadir_fs::list(entry) else { return false };
    inside.iter().all(|file| {
        file.ends_with(LOCK) || file.ends_with(OLD_TEMP_NAME) || unique_name::is_temporary(file)
    })
}

fn refusal(dir: &RunDir, kind: ErrorKind, why: Message) -> Error {
    let path = dir.path();
    Error::new(kind, message!("cannot use DATADIR_BASETEMP {path}: {why}", path, why))
}
