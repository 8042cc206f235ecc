//! A run directory, and the state files that datadir keeps in it.
//!
//! The caller of any method that writes must hold an exclusive lock: `HOME_LOCK` in the parent
//! directory, or `LOCK` if the directory is `DATADIR_BASETEMP`.
//!
//! ```text
//! .datadir-run/mark         "datadir run 1" and the run's ID; marks the directory as datadir's
//! .datadir-run/live         has a shared lock from each of the run's processes
//! .datadir-run/members      has one byte for each process that has joined
//! .datadir-run/owner-<...>  names the cargo or nextest process that started the run
//! .datadir-run/cut-off      exists if Cargo's process could not be found: the run is *detached*
//! .datadir-run/workspace    the path of the workspace
//! ```

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use datadir_common::fields;
use datadir_fs::error::{Context, Result};
use datadir_fs::lock::Lock;
use datadir_fs::{paths, remove, temp_entry};

use super::identity::{RunIdentity, RunOwner};

pub(crate) const STATE: &str = ".datadir-run";
/// The lock for a `DATADIR_BASETEMP` directory. It is kept when the directory is emptied.
pub(crate) const LOCK: &str = "lock";
const MARK: &str = "mark";
const MARK_HEADING: &str = "datadir run 1\n";
const OWNER_PREFIX: &str = "owner-";
const DETACHED: &str = "cut-off";
const WORKSPACE: &str = "workspace";
const LIVE: &str = "live";
const MEMBERS: &str = "members";

pub(crate) struct RunDir(PathBuf);

/// A process's membership of a run. The run counts as live while this value exists.
pub(crate) struct RunMembership {
    /// A number that is unique among the run's processes.
    pub number: u64,
    _live: Lock,
}

impl RunDir {
    pub fn at(path: PathBuf) -> Self {
        Self(path)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Returns the path of a state file.
    pub fn state_file(&self, name: &str) -> PathBuf {
        self.0.join(STATE).join(name)
    }

    /// Returns the ID of the run that owns this directory, or `None` if it lacks datadir's marker.
    pub fn run_id(&self) -> Option<String> {
        let is_real =
            |dir: &Path| fs::symlink_metadata(dir).is_ok_and(|metadata| metadata.is_dir());
        if !is_real(&self.0) || !is_real(&self.0.join(STATE)) {
            return None;
        }
        let mark = String::from_utf8(datadir_fs::read(&self.state_file(MARK)).ok()?).ok()?;
        mark.strip_prefix(MARK_HEADING).map(str::to_owned)
    }

    /// Writes the marker, which makes datadir treat the directory as its own.
    pub fn mark(&self, identity: &RunIdentity) -> Result<()> {
        let state = self.0.join(STATE);
        fs::create_dir_all(&state).context("create the directory", &state)?;
        temp_entry::write(
            &self.state_file(MARK),
            format!("{MARK_HEADING}{}", identity.id).as_bytes(),
        )
    }

    /// Writes the information that later runs need to decide whether they can remove this one.
    pub fn record_details(&self, identity: &RunIdentity, workspace: &Path) -> Result<()> {
        if identity.is_detached {
            self.write_state(DETACHED, b"")?;
        }
        self.write_state(WORKSPACE, paths::bytes(workspace))
    }

    fn write_state(&self, name: &str, contents: &[u8]) -> Result<()> {
        let path = self.state_file(name);
        fs::write(&path, contents).context("write", &path)
    }

    pub fn workspace(&self) -> Option<PathBuf> {
        Some(fields::to_path(&fs::read(self.state_file(WORKSPACE)).ok()?))
    }

    pub fn is_detached(&self) -> bool {
        self.state_file(DETACHED).exists()
    }

    /// Returns the time since a test last created or removed a directory here, or zero if that is
    /// unknown.
    pub fn age(&self) -> Duration {
        let modified = fs::symlink_metadata(&self.0).and_then(|metadata| metadata.modified());
        modified.ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
    }

    /// Adds this process to the run.
    pub fn enter(&self, identity: &RunIdentity) -> Result<RunMembership> {
        let live = Lock::shared(&self.state_file(LIVE))?;
        if let Some(owner) = &identity.owner {
            self.write_state(&format!("{OWNER_PREFIX}{owner}"), b"")?;
        }
        let members = self.state_file(MEMBERS);
        let number = count_one_more(&members).context("write", &members)?;
        Ok(RunMembership { number, _live: live })
    }

    /// Returns whether the run is still going. If that is unknown, returns `true`, so that the
    /// directory is kept.
    pub fn is_live(&self) -> bool {
        if Lock::is_held(&self.state_file(LIVE)) {
            return true;
        }
        let Ok(notes) = datadir_fs::list(&self.0.join(STATE)) else { return true };
        notes.iter().filter_map(|note| owner_named_by(note)).any(|owner| owner.is_alive())
    }

    /// Removes everything except the lock file and the marker. The marker lets a later run finish
    /// an interrupted removal.
    pub fn empty(&self) -> Result<()> {
        let state = self.0.join(STATE);
        let kept = [self.state_file(MARK), self.state_file(LOCK), state.clone()];
        let mut outcome = Ok(());
        // The state files are removed first, or they could claim that a half-removed `once`
        // directory is complete.
        for path in datadir_fs::list(&state)?.into_iter().chain(datadir_fs::list(&self.0)?) {
            if !kept.contains(&path) {
                outcome = outcome.and(remove::all(&path).context("remove", &path));
            }
        }
        outcome
    }

    /// Removes the directory. If that fails, the marker stays, so that a later run tries again.
    pub fn remove(&self) {
        if self.empty().is_ok() {
            let _ = remove::all(&self.0);
        }
    }
}

/// Appends a byte to the file, and returns its new length.
fn count_one_more(path: &Path) -> io::Result<u64> {
    let mut file = File::options().append(true).create(true).open(path)?;
    file.write_all(b".")?;
    Ok(file.metadata()?.len())
}

fn owner_named_by(note: &Path) -> Option<RunOwner> {
    RunOwner::parse(note.file_name()?.to_str()?.strip_prefix(OWNER_PREFIX)?)
}
