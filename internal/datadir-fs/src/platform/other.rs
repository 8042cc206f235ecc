//! Support for platforms that are neither Unix nor Windows, such as WebAssembly. They have files,
//! but no users, and cannot create symlinks.

use std::fs::{self, Metadata, Permissions};
use std::io;
use std::path::{Path, PathBuf};

fn unsupported<T>(what: &str) -> io::Result<T> {
    Err(io::Error::new(
        io::ErrorKind::Unsupported,
        format!("this platform does not support {what}"),
    ))
}

/// Returns the canonical form of a path that exists.
pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}

/// Returns an empty string, because this platform has no users.
pub fn user_tag() -> String {
    String::new()
}

/// Fails, because files have no owners on this platform.
pub fn is_owned_by_user(_path: &Path, _metadata: &Metadata) -> io::Result<bool> {
    unsupported("file owners")
}

/// Fails, because this platform has no private directories.
pub fn create_private_dir(_path: &Path) -> io::Result<()> {
    unsupported("private directories")
}

/// Fails, because this platform has no private directories.
pub fn make_private(_path: &Path, _metadata: &Metadata) -> io::Result<()> {
    unsupported("private directories")
}

/// Fails, because this platform cannot create symlinks.
pub fn symlink(_target: &Path, _path: &Path, _to_dir: bool) -> io::Result<()> {
    unsupported("creating symlinks")
}

/// Returns whether the symlink points to a directory.
pub fn is_symlink_to_dir(path: &Path) -> bool {
    path.is_dir()
}

/// Returns `false`, because this platform has no known error code for a symlink loop.
pub fn is_symlink_loop(_error: &io::Error) -> bool {
    false
}

/// Removes a file or a symlink.
pub fn unlink(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// Returns the entry's permissions unchanged.
pub fn writable(metadata: &Metadata) -> Permissions {
    metadata.permissions()
}

/// Returns `false`, because this platform does not report hard links.
pub fn has_hard_links(_path: &Path, _metadata: &Metadata) -> bool {
    false
}
