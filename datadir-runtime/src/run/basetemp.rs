//! A run folder that the user chose, which is emptied for each new run.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use super::folder::{DRAFT_MARK, LOCK, Membership, RunFolder, STATE};
use super::identity::Identity;
use crate::disk::{self, lock::Lock};
use crate::error::{Context, Error, Result, Shown};
use crate::platform;

pub(super) fn join(dir: &Path, identity: &Identity) -> Result<(RunFolder, Membership)> {
    let real = fs::create_dir_all(dir).and_then(|()| platform::canonicalize(dir));
    let folder = RunFolder::at(real.context("use DATADIR_BASETEMP", dir)?);
    // Before the lock file is made, so that a folder which is refused is also untouched.
    require_ours(&folder)?;
    let state = folder.path().join(STATE);
    fs::create_dir_all(&state).context("make the folder", &state)?;
    let _lock = Lock::exclusive(&folder.state(LOCK))?;

    match folder.run_id() {
        Some(id) if id == identity.id => {}
        Some(_) if folder.is_live() => {
            let why = "another run is using it; wait for that run to end, or choose another folder";
            return Err(refusal(&folder, ErrorKind::ResourceBusy, why));
        }
        Some(_) => folder.empty().and_then(|()| folder.mark(identity))?,
        None => folder.mark(identity)?,
    }
    folder.enter(identity).map(|member| (folder, member))
}

/// The folder must be marked, or empty. Another process may be marking it at this moment, so the
/// lock and the draft of the mark count as empty.
fn require_ours(folder: &RunFolder) -> Result<()> {
    let state = folder.path().join(STATE);
    let is_being_marked = |path: &Path| {
        let early = [folder.state(LOCK), folder.state(DRAFT_MARK)];
        path == state
            && !path.is_symlink()
            && disk::list(path).is_ok_and(|paths| paths.iter().all(|path| early.contains(path)))
    };
    let stranger =
        disk::list(folder.path())?.into_iter().filter(|path| !is_being_marked(path)).min();
    // The mark is read last: it is written before anything else that a run puts here.
    match stranger.filter(|_| folder.run_id().is_none()) {
        None => Ok(()),
        Some(path) => {
            let why = format!(
                "it holds {:?}, which datadir did not make, and each run empties this folder; choose a new or empty one",
                path.file_name().unwrap_or_default()
            );
            Err(refusal(folder, ErrorKind::DirectoryNotEmpty, &why))
        }
    }
}

fn refusal(folder: &RunFolder, kind: ErrorKind, why: &str) -> Error {
    Error::new(kind, format!("cannot use DATADIR_BASETEMP {}: {why}", folder.path().shown()))
}
