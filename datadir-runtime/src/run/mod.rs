//! A *run* is one `cargo test` or `cargo nextest run`. All its processes share one directory.

mod basetemp;
mod build;
pub(crate) mod cache;
pub(crate) mod dir;
mod identity;
mod listing;
pub(crate) mod numbered;
pub(crate) mod prune;
mod target_dir;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use build::{Builder, SharedName};
use datadir_common::fields;
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::incomplete::Incomplete;
use datadir_fs::{paths, platform, sync, temp_entry};
use dir::{RunDir, RunMembership};
use identity::RunIdentity;

use crate::settings::Settings;

/// The maximum number of bytes that a test's directory adds to the path of the system's temporary
/// directory. The full path of a Unix socket must fit in about a hundred bytes.
const PATH_BUDGET: usize = 64;
/// The number of bytes that are reserved for a suffix such as `+1`, which `overlay` and `copy` add.
const SIBLING_SUFFIX_ROOM: usize = 3;
const MAX_NAME_LENGTH: usize = 40;
/// The name of a state file. If `once` builds from an incomplete checkout, it holds the path of the
/// Git LFS pointer or the empty submodule.
const MISSING_DATA: &str = "missing-data";

/// The run that this process has joined in each workspace.
static RUNS: Mutex<Vec<(PathBuf, &Run)>> = Mutex::new(Vec::new());

/// The run, as seen by one of its processes.
pub(crate) struct Run {
    dir: RunDir,
    membership: RunMembership,
    /// The number of directories that this process has created.
    made: AtomicU64,
    /// The number of bytes of `PATH_BUDGET` that are left for a directory's name.
    room: usize,
}

impl Run {
    /// Returns the workspace's run. The first call joins it, or starts it if this process is the
    /// first.
    pub fn get(workspace: &Path, settings: &Settings) -> Result<&'static Self> {
        let mut joined = sync::lock(&RUNS);
        if let Some((_, run)) = joined.iter().find(|(known, _)| known == workspace) {
            return Ok(run);
        }
        if !platform::HAS_PROCESSES {
            let message = "WebAssembly has no temporary directory and no file locks, which `TmpPath`, \
                 `TmpFactory`, copies, updates and new recordings need";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let run = Self::join(workspace, settings, &RunIdentity::current(settings))?;
        let run = Box::leak(Box::new(run));
        joined.push((workspace.to_owned(), run));
        Ok(run)
    }

    fn join(workspace: &Path, settings: &Settings, identity: &RunIdentity) -> Result<Self> {
        let (dir, membership) = match &settings.basetemp {
            Some(path) => basetemp::join(&workspace.join(path), identity)?,
            None => numbered::join(workspace, settings, identity)?,
        };
        // The path of a directory that the user chose does not count against the budget.
        let depth = if settings.basetemp.is_some() { 0 } else { numbered::DEPTH };
        let our_names = dir.path().iter().rev().take(depth);
        let used: usize = our_names.map(|name| "/".len() + name.len()).sum();
        let room = PATH_BUDGET.saturating_sub(used + "/".len());
        Ok(Self { dir, membership, made: AtomicU64::new(0), room })
    }

    pub fn path(&self) -> &Path {
        self.dir.path()
    }

    /// Creates an empty directory named `<name>-<process>-<count>`.
    ///
    /// Each process has its own number and count, so a name is never reused within a run, even
    /// after its directory has been removed.
    pub fn new_dir(&self, name: &str) -> Result<PathBuf> {
        loop {
            let count = self.made.fetch_add(1, Ordering::Relaxed) + 1;
            let suffix = format!("-{}-{count}", self.membership.number);
            let limit =
                self.room.saturating_sub(suffix.len() + SIBLING_SUFFIX_ROOM).min(MAX_NAME_LENGTH);
            let path = self.path().join(paths::safe_name(name, limit) + &suffix);
            match fs::create_dir(&path) {
                Ok(()) => return Ok(path),
                // A test may have created this name itself, through `TmpFactory::base`.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(Error::io("create the directory", &path, &error)),
            }
        }
    }

    /// Returns the path of a file in which the run's processes can share state.
    pub fn state_file(&self, name: &str) -> PathBuf {
        self.dir.state_file(name)
    }

    /// Returns the directory that contains the state files.
    #[cfg(feature = "golden")]
    pub fn state_dir(&self) -> PathBuf {
        self.path().join(dir::STATE)
    }

    /// Returns the shared directory for `name`. The first caller in the run builds it while the
    /// others wait.
    pub fn once(&self, name: &SharedName, builder: Builder) -> Result<PathBuf> {
        let dir = self.path().join(&name.file_name);
        let done = self.state_file(&format!("{}.done", name.file_name));
        if !done.exists() {
            let _lock = name.lock(&self.state_file(&format!("{}.lock", name.file_name)))?;
            if !done.exists() {
                if let Some(cause) = build::fill(&dir, builder)? {
                    temp_entry::write(&self.state_file(MISSING_DATA), paths::bytes(cause.path()))?;
                }
                fs::write(&done, "").context("write", &done)?;
            }
        }
        Ok(dir)
    }

    /// Returns the Git LFS pointer or empty submodule that affected a `once` builder in this run,
    /// if any. It applies to every test, because any of them may have used the builder's directory.
    pub fn missing_shared_data(workspace: &Path) -> Option<Incomplete> {
        // A process that has not joined the run has not called `once` either.
        let run = sync::lock(&RUNS).iter().find(|(known, _)| known == workspace)?.1;
        let path = fields::to_path(&fs::read(run.state_file(MISSING_DATA)).ok()?);
        Incomplete::check_contents(&path)
    }
}

#[cfg(test)]
mod tests;
