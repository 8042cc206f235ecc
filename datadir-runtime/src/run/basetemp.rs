//! A run folder that the user chose, which is emptied for each new run.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use super::folder::{LOCK, Membership, RunFolder, STATE};
use super::identity::Identity;
use crate::disk::{self, lock::Lock, unique_name};
use crate::error::{Context, Error, Result};
use crate::message::{Message, message};
use crate::platform;

/// What the first release called the draft of the mark.
const OLD_DRAFT: &str = "mark.new";

pub(super) fn join(dir: &Path, identity: &Identity) -> Result<(RunFolder, Membership)> {
    let action = "use DATADIR_BASETEMP";
    fs::create_dir_all(dir).context(action, dir)?;
    let folder = RunFolder::at(platform::canonicalize(dir).context(action, dir)?);
    // Before the lock file is made, so that a folder which is refused is also untouched.
    require_ours(&folder)?;
    let state = folder.path().join(STATE);
    fs::create_dir_all(&state).context("make the folder", &state)?;
    let _lock = Lock::exclusive(&folder.state(LOCK))?;

    match folder.run_id() {
        Some(id) if id == identity.id => {}
        Some(_) if folder.is_live() => {
            let why = "another run is using it; wait for that run to end, or choose another folder";
            return Err(refusal(&folder, ErrorKind::ResourceBusy, why.into()));
        }
        Some(_) => {
            folder.empty()?;
            folder.mark(identity)?;
        }
        None => folder.mark(identity)?,
    }
    let membership = folder.enter(identity)?;
    Ok((folder, membership))
}

/// The folder must be marked, or empty.
fn require_ours(folder: &RunFolder) -> Result<()> {
    let mut entries = disk::list(folder.path())?;
    entries.retain(|entry| !is_state_being_marked(entry));
    let Some(stranger) = entries.iter().min() else { return Ok(()) };
    // The mark is read last: it is written before anything else that a run puts here.
    if folder.run_id().is_some() {
        return Ok(());
    }
    let why = message!(
        "it holds {name}, which datadir did not make, and each run empties this folder; \
         choose a new or empty one",
        name = format!("{:?}", stranger.file_name().unwrap_or_default())
    );
    Err(refusal(folder, ErrorKind::DirectoryNotEmpty, why))
}

/// Another process may be marking the folder at this moment, and have made the lock and a draft.
fn is_state_being_marked(entry: &Path) -> bool {
    if !entry.ends_with(STATE) || entry.is_symlink() {
        return false;
    }
    let Ok(inside) = disk::list(entry) else { return false };
    inside.iter().all(|file| {
        file.ends_with(LOCK) || file.ends_with(OLD_DRAFT) || unique_name::is_temporary(file)
    })
}

fn refusal(folder: &RunFolder, kind: ErrorKind, why: Message) -> Error {
    let dir = folder.path();
    Error::new(kind, message!("cannot use DATADIR_BASETEMP {dir}: {why}", dir, why))
}
