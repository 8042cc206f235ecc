//! A run folder, and the mark by which the library knows it for its own.
//!
//! ```text
//! .datadir-run/mark         "datadir run 1", then the run's id
//! .datadir-run/live         share-locked by each of the run's processes
//! .datadir-run/members      one byte for each process that has joined
//! .datadir-run/owner-<...>  the cargo or nextest that started it
//! .datadir-run/cut-off      there if that cargo could not be seen
//! .datadir-run/workspace    the path of its workspace
//! ```
//!
//! Callers hold an exclusive lock around every method that writes.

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
/// Guards a `DATADIR_BASETEMP`, and so outlasts the runs in it.
pub(crate) const LOCK: &str = "lock";
const MARK: &str = "mark";
const MARK_HEADING: &str = "datadir run 1\n";
const OWNER_PREFIX: &str = "owner-";
const DETACHED: &str = "cut-off";
const WORKSPACE: &str = "workspace";
const LIVE: &str = "live";
const MEMBERS: &str = "members";

pub(crate) struct RunDir(PathBuf);

/// While this is held, the run is live.
pub(crate) struct RunMembership {
    /// Different for each of the run's processes.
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

    pub fn state(&self, name: &str) -> PathBuf {
        self.0.join(STATE).join(name)
    }

    /// The id of the run that it belongs to; `None` if this library did not mark it.
    pub fn run_id(&self) -> Option<String> {
        let is_real =
            |dir: &Path| fs::symlink_metadata(dir).is_ok_and(|metadata| metadata.is_dir());
        if !is_real(&self.0) || !is_real(&self.0.join(STATE)) {
            return None;
        }
        let mark = String::from_utf8(datadir_fs::read(&self.state(MARK)).ok()?).ok()?;
        mark.strip_prefix(MARK_HEADING).map(str::to_owned)
    }

    pub fn mark(&self, identity: &RunIdentity) -> Result<()> {
        let state = self.0.join(STATE);
        fs::create_dir_all(&state).context("create the directory", &state)?;
        temp_entry::write(&self.state(MARK), format!("{MARK_HEADING}{}", identity.id).as_bytes())
    }

    /// Notes what later runs need to know before they remove this one.
    pub fn describe(&self, identity: &RunIdentity, workspace: &Path) -> Result<()> {
        if identity.is_detached {
            self.write_state(DETACHED, b"")?;
        }
        self.write_state(WORKSPACE, paths::bytes(workspace))
    }

    fn write_state(&self, name: &str, contents: &[u8]) -> Result<()> {
        let path = self.state(name);
        fs::write(&path, contents).context("write", &path)
    }

    pub fn workspace(&self) -> Option<PathBuf> {
        Some(fields::to_path(&fs::read(self.state(WORKSPACE)).ok()?))
    }

    pub fn is_detached(&self) -> bool {
        self.state(DETACHED).exists()
    }

    /// Since a test last made or removed a folder in it. In doubt, it is new.
    pub fn age(&self) -> Duration {
        let modified = fs::symlink_metadata(&self.0).and_then(|metadata| metadata.modified());
        modified.ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
    }

    pub fn enter(&self, identity: &RunIdentity) -> Result<RunMembership> {
        let live = Lock::shared(&self.state(LIVE))?;
        if let Some(owner) = &identity.owner {
            self.write_state(&format!("{OWNER_PREFIX}{owner}"), b"")?;
        }
        let members = self.state(MEMBERS);
        let number = count_one_more(&members).context("write", &members)?;
        Ok(RunMembership { number, _live: live })
    }

    /// In doubt it is, so that it stays.
    pub fn is_live(&self) -> bool {
        if Lock::is_held(&self.state(LIVE)) {
            return true;
        }
        let Ok(notes) = datadir_fs::list(&self.0.join(STATE)) else { return true };
        notes.iter().filter_map(|note| owner_named_by(note)).any(|owner| owner.is_alive())
    }

    /// Removes all but the mark, so that a removal which is cut short can be finished by the next.
    pub fn empty(&self) -> Result<()> {
        let state = self.0.join(STATE);
        let kept = [self.state(MARK), self.state(LOCK), state.clone()];
        let mut outcome = Ok(());
        // The state goes first, or its notes could say that a half-removed `once` folder is whole.
        for path in datadir_fs::list(&state)?.into_iter().chain(datadir_fs::list(&self.0)?) {
            if !kept.contains(&path) {
                outcome = outcome.and(remove::all(&path).context("remove", &path));
            }
        }
        outcome
    }

    /// What cannot be removed now stays marked, for a later run to try again.
    pub fn remove(&self) {
        if self.empty().is_ok() {
            let _ = remove::all(&self.0);
        }
    }
}

/// Adds a byte to the file, and returns its new length.
fn count_one_more(path: &Path) -> io::Result<u64> {
    let mut file = File::options().append(true).create(true).open(path)?;
    file.write_all(b".")?;
    Ok(file.metadata()?.len())
}

fn owner_named_by(note: &Path) -> Option<RunOwner> {
    RunOwner::parse(note.file_name()?.to_str()?.strip_prefix(OWNER_PREFIX)?)
}
