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

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::identity::{Identity, Owner};
use crate::disk::{self, lock::Lock, paths, remove};
use crate::error::{Context, Result};
use crate::platform;

pub(crate) const STATE: &str = ".datadir-run";
/// Guards a `DATADIR_BASETEMP`, and so outlasts the runs in it.
pub(crate) const LOCK: &str = "lock";
const MARK: &str = "mark";
pub(crate) const DRAFT_MARK: &str = "mark.new";
const MARK_HEADING: &str = "datadir run 1\n";
const OWNER_PREFIX: &str = "owner-";
const CUT_OFF: &str = "cut-off";
const WORKSPACE: &str = "workspace";

pub(crate) struct RunFolder(PathBuf);

/// While this is held, the run is live.
pub(crate) struct Membership {
    /// Different for each of the run's processes.
    pub number: u64,
    _live: Lock,
}

impl RunFolder {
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
        let mark = String::from_utf8(disk::read(&self.state(MARK)).ok()?).ok()?;
        mark.strip_prefix(MARK_HEADING).map(str::to_owned)
    }

    pub fn mark(&self, identity: &Identity) -> Result<()> {
        let (state, draft, mark) = (self.0.join(STATE), self.state(DRAFT_MARK), self.state(MARK));
        fs::create_dir_all(&state).context("make the folder", &state)?;
        fs::write(&draft, format!("{MARK_HEADING}{}", identity.id)).context("write", &draft)?;
        fs::rename(&draft, &mark).context("write", &mark)
    }

    /// Notes what later runs need to know before they remove this one.
    pub fn describe(&self, identity: &Identity, workspace: &Path) -> Result<()> {
        let write = |name, bytes: &[u8]| {
            fs::write(self.state(name), bytes).context("write", &self.state(name))
        };
        if identity.is_cut_off {
            write(CUT_OFF, b"")?;
        }
        write(WORKSPACE, paths::bytes(workspace))
    }

    pub fn workspace(&self) -> Option<PathBuf> {
        Some(platform::path_from_bytes(&fs::read(self.state(WORKSPACE)).ok()?))
    }

    pub fn is_cut_off(&self) -> bool {
        self.state(CUT_OFF).exists()
    }

    /// Since a test last made or removed a folder in it. In doubt, it is new.
    pub fn age(&self) -> Duration {
        let modified = fs::symlink_metadata(&self.0).and_then(|metadata| metadata.modified());
        modified.ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
    }

    pub fn enter(&self, identity: &Identity) -> Result<Membership> {
        let live = Lock::shared(&self.state("live"))?;
        if let Some(Owner(owner)) = &identity.owner {
            let path = self.state(&format!("{OWNER_PREFIX}{owner}"));
            fs::write(&path, "").context("write", &path)?;
        }
        let members = self.state("members");
        let count = || {
            let mut file = OpenOptions::new().append(true).create(true).open(&members)?;
            file.write_all(b".")?;
            Ok(file.metadata()?.len())
        };
        Ok(Membership { number: Context::context(count(), "write", &members)?, _live: live })
    }

    pub fn is_live(&self) -> bool {
        let is_living_owner = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.strip_prefix(OWNER_PREFIX).is_some_and(|owner| Owner(owner.to_owned()).is_alive())
        };
        Lock::is_held(&self.state("live"))
            || disk::list(&self.0.join(STATE))
                .map_or(true, |paths| paths.iter().any(is_living_owner))
    }

    /// Removes all but the mark, so that a removal which is cut short can be finished by the next.
    pub fn empty(&self) -> Result<()> {
        let state = self.0.join(STATE);
        let kept = [self.state(MARK), self.state(LOCK), state.clone()];
        let mut outcome = Ok(());
        // The state goes first, or its notes could say that a half-removed `once` folder is whole.
        for path in disk::list(&state)?.into_iter().chain(disk::list(&self.0)?) {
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
