//! This program's own folder, below Cargo's target folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::terminal;
use crate::workspace::Workspace;

const SCRATCH: &str = "scratch-";

/// Only one process holds it at a time.
pub struct State {
    folder: PathBuf,
    _lock: File,
}

impl State {
    pub fn lock(workspace: &Workspace) -> Result<Self> {
        // Several workspaces can share one target folder.
        let real = fs::canonicalize(&workspace.folder)?;
        let name = format!("{:016x}", fnv(real.as_os_str().as_encoded_bytes()));
        let folder = workspace.build_folders[0].join("cargo-datadir").join(name);
        Self::lock_folder(&folder).with_context(|| format!("cannot use {}", folder.display()))
    }

    fn lock_folder(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let lock = File::create(folder.join("lock"))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                terminal::status("Blocking", "waiting for another `cargo datadir` to end");
                lock.lock()?;
            }
            // Like Cargo, it goes on where the file system has no locks.
            Ok(()) | Err(TryLockError::Error(_)) => {}
        }
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if entry.file_name().to_string_lossy().starts_with(SCRATCH) {
                // Left by Ctrl-C. If a test still writes to it, a later command will remove it.
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        Ok(Self { folder: folder.to_owned(), _lock: lock })
    }

    pub fn scratch(&self) -> Result<TempDir> {
        TempDir::with_prefix_in(SCRATCH, &self.folder).context("cannot make a folder for journals")
    }

    /// The journals of the last review, with its pending changes. It need not exist.
    pub fn review(&self) -> PathBuf {
        self.folder.join("review")
    }

    pub fn replace_review(&self, new: TempDir) -> Result<()> {
        self.remove_review()?;
        fs::rename(new.path(), self.review()).context("cannot keep the pending changes")
    }

    /// By renaming it, so that an interruption leaves no half of it.
    pub fn remove_review(&self) -> Result<()> {
        let bin = self.scratch()?;
        match fs::rename(self.review(), bin.path().join("old")) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => {
                result.and_then(|()| bin.close()).context("cannot remove the pending changes")
            }
        }
    }
}

/// The standard library's hash may differ between two builds of this program.
fn fnv(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}
