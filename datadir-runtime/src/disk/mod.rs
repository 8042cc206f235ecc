//! Careful operations on paths and files. Nothing here knows of tests.

pub(crate) mod compare;
pub(crate) mod fields;
pub(crate) mod forest;
pub(crate) mod key;
pub(crate) mod lock;
pub(crate) mod paths;
pub(crate) mod remove;
pub(crate) mod size;
pub(crate) mod skips;
pub(crate) mod text;

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::{Context, Error, Result, Shown};
use crate::platform;

/// Whether the error only says that nothing is at the path.
pub(crate) fn is_absent(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename
    )
}

/// What is at `path`, without following a link there.
pub(crate) fn inspect(path: &Path) -> Result<Option<Metadata>> {
    match fs::symlink_metadata(path) {
        Ok(metadata) => Ok(Some(metadata)),
        Err(error) if is_absent(&error) => Ok(None),
        Err(error) => Err(Error::io("look at", path, &error)),
    }
}

/// The paths in a folder, in no particular order.
pub(crate) fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).context("read the folder", folder)? {
        paths.push(entry.context("read the folder", folder)?.path());
    }
    Ok(paths)
}

/// A file's contents. Anything else is refused, as reading a FIFO would hang.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    require_file(path)?;
    fs::read(path).context("read", path)
}

pub(crate) fn require_file(path: &Path) -> Result<()> {
    let metadata = fs::metadata(path).context("read", path)?;
    if metadata.is_file() {
        return Ok(());
    }
    let what = if metadata.is_dir() { "a folder" } else { SPECIAL_FILE };
    Err(Error::refusal(format!("cannot read {}: it is {what}, not a file", path.shown())))
}

pub(crate) const SPECIAL_FILE: &str = "a FIFO, socket or device";

/// A new name in `folder`, for a file that is renamed into place once it is whole. It is a dotfile,
/// so that `each` and `glob` pass over one that a killed process leaves behind.
pub(crate) fn draft_path(folder: &Path) -> PathBuf {
    static DRAFTS: AtomicUsize = AtomicUsize::new(0);
    loop {
        let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
        let path = folder.join(format!(".datadir-{}-{number}.tmp", platform::process_id()));
        if fs::symlink_metadata(&path).is_err() {
            return path;
        }
    }
}
