//! The run: one `cargo test` or `cargo nextest run`, and the folder that its processes share.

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
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::{paths, platform, sync};
use dir::{RunDir, RunMembership};
use identity::RunIdentity;

use crate::settings::Settings;

/// The most that a test's folder adds to the path of the system's temporary folder. A Unix socket's
/// whole path must fit in about a hundred bytes.
const PATH_BUDGET: usize = 64;
/// Kept free for the suffix of an overlay.
const OVERLAY_ROOM: usize = 3;
const MAX_NAME_LENGTH: usize = 40;

/// The run that this process has joined in each workspace.
static RUNS: Mutex<Vec<(PathBuf, &Run)>> = Mutex::new(Vec::new());

/// This process's part in a run.
pub(crate) struct Run {
    dir: RunDir,
    membership: RunMembership,
    /// How many folders this process has made.
    made: AtomicU64,
    /// The bytes left of the path's budget.
    room: usize,
}

impl Run {
    /// Joins the workspace's run, or starts it, on the first call.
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
        // A folder that the user chose takes nothing from the budget.
        let depth = if settings.basetemp.is_some() { 0 } else { numbered::DEPTH };
        let our_names = dir.path().iter().rev().take(depth);
        let used: usize = our_names.map(|name| "/".len() + name.len()).sum();
        let room = PATH_BUDGET.saturating_sub(used + "/".len());
        Ok(Self { dir, membership, made: AtomicU64::new(0), room })
    }

    pub fn path(&self) -> &Path {
        self.dir.path()
    }

    /// A new, empty folder named `<name>-<process>-<count>`. Each process has its own number and
    /// count, so no name is used twice in a run, even after an earlier folder has been removed.
    pub fn new_dir(&self, name: &str) -> Result<PathBuf> {
        loop {
            let count = self.made.fetch_add(1, Ordering::Relaxed) + 1;
            let suffix = format!("-{}-{count}", self.membership.number);
            let limit = self.room.saturating_sub(suffix.len() + OVERLAY_ROOM).min(MAX_NAME_LENGTH);
            let path = self.path().join(paths::safe_name(name, limit) + &suffix);
            match fs::create_dir(&path) {
                Ok(()) => return Ok(path),
                // A test may put what it likes in the run folder.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(Error::io("create the directory", &path, &error)),
            }
        }
    }

    /// A path for the library's own notes on this run.
    pub fn state(&self, name: &str) -> PathBuf {
        self.dir.state(name)
    }

    /// The folder for `name`, built by the first caller in the run while the others wait.
    pub fn once(&self, name: &SharedName, builder: Builder) -> Result<PathBuf> {
        let dir = self.path().join(&name.file_name);
        let done = self.state(&format!("{}.done", name.file_name));
        if !done.exists() {
            let _lock = name.lock(&self.state(&format!("{}.lock", name.file_name)))?;
            if !done.exists() {
                build::fill(&dir, builder)?;
                fs::write(&done, "").context("write", &done)?;
            }
        }
        Ok(dir)
    }
}

#[cfg(test)]
mod tests;
