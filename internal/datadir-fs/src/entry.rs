//! Inspects, lists and reads files and directories, with errors that include the path.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

pub use datadir_common::paths::is_absent;

use crate::error::{Context, Error, Result};
use crate::message;

/// Returns the metadata of `path` without following a symlink, or `None` if nothing is there.
pub fn entry_metadata(path: &Path) -> Result<Option<Metadata>> {
    match fs::symlink_metadata(path) {
        Ok(metadata) => Ok(Some(metadata)),
        Err(error) if is_absent(&error) => Ok(None),
        Err(error) => Err(Error::io("read the metadata of", path, &error)),
    }
}

/// Returns whether `path` exists.
///
/// A broken symlink, or a path in an inaccessible directory, is an error. If it counted as missing,
/// the search would continue and silently give the test a less specific file.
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
    Err(Error::broken_symlink(path, message))
}

/// Returns the paths of the entries in `dir`, in no particular order.
pub fn list(dir: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(dir).context("read the directory", dir)? {
        paths.push(entry.context("read the directory", dir)?.path());
    }
    Ok(paths)
}

/// Reads a regular file. Any other kind of entry is an error, because reading a FIFO would hang.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    require_file(path)?;
    fs::read(path).context("read", path)
}

/// Returns an error unless `path` is a regular file, or a symlink to one.
pub fn require_file(path: &Path) -> Result<()> {
    let metadata = fs::metadata(path).context("read", path)?;
    if metadata.is_file() {
        return Ok(());
    }
    let what = if metadata.is_dir() { "a directory" } else { SPECIAL_FILE };
    Err(Error::invalid_input(message!("cannot read {path}: it is {what}, not a file", path)))
}

/// The phrase that messages use for an entry that is not a file, a directory or a symlink.
pub const SPECIAL_FILE: &str = "a FIFO, socket or device";
