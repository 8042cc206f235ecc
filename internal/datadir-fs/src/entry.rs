//! Inspects, lists and reads the entry at a path, with errors that name it.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

pub use datadir_common::paths::is_absent;

use crate::error::{Context, Error, Result};
use crate::message;

/// What is at `path`, without following a link there.
pub fn entry_metadata(path: &Path) -> Result<Option<Metadata>> {
    match fs::symlink_metadata(path) {
        Ok(metadata) => Ok(Some(metadata)),
        Err(error) if is_absent(&error) => Ok(None),
        Err(error) => Err(Error::io("read the metadata of", path, &error)),
    }
}

/// A dangling link or an unreadable folder is an error. Taken as absent, it would give the test a
/// less specific file without a word.
pub fn exists(path: &Path) -> Result<bool> {
    let metadata = match fs::symlink_metadata(path) {
        Ok(metadata) => metadata,
        Err(error) if is_absent(&error) => return Ok(false),
        Err(error) => return Err(Error::io("look for", path, &error)),
    };
    if !metadata.is_symlink() {
        return Ok(true);
    }
    let Err(cause) = fs::metadata(path) else { return Ok(true) };
    let target = fs::read_link(path).unwrap_or_default();
    let message = message!("cannot follow the symlink {path} to {target}: {cause}", path, target);
    Err(Error::broken_symlink(message))
}

/// The paths in a folder, in no particular order.
pub fn list(dir: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(dir).context("read the directory", dir)? {
        paths.push(entry.context("read the directory", dir)?.path());
    }
    Ok(paths)
}

/// A file's contents. Anything else is refused, as reading a FIFO would hang.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    require_file(path)?;
    fs::read(path).context("read", path)
}

pub fn require_file(path: &Path) -> Result<()> {
    let metadata = fs::metadata(path).context("read", path)?;
    if metadata.is_file() {
        return Ok(());
    }
    let what = if metadata.is_dir() { "a directory" } else { SPECIAL_FILE };
    Err(Error::invalid_input(message!("cannot read {path}: it is {what}, not a file", path)))
}

pub const SPECIAL_FILE: &str = "a FIFO, socket or device";
