//! Files, symlinks and permissions on Unix.

use std::fs::{self, DirBuilder, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

// rustix has this function too, but the feature that provides it makes rustix a third slower to
// compile.
#[allow(unsafe_code)]
// SAFETY: POSIX specifies that `geteuid` always succeeds, and `u32` is the type that the standard
// library uses for a user ID.
unsafe extern "C" {
    safe fn geteuid() -> u32;
}

/// Returns the canonical form of a path that exists.
pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}

/// Returns a string that distinguishes this user's directory from those of other users in a shared
/// temporary directory.
pub fn user_tag() -> String {
    geteuid().to_string()
}

/// Returns whether the current user owns the entry.
pub fn is_owned_by_user(_path: &Path, metadata: &Metadata) -> io::Result<bool> {
    Ok(metadata.uid() == geteuid())
}

/// Creates a directory that only the current user can access.
pub fn create_private_dir(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(path)
}

/// Restricts an existing directory to its owner.
pub fn make_private(path: &Path, metadata: &Metadata) -> io::Result<()> {
    if metadata.mode() & 0o777 == 0o700 {
        return Ok(());
    }
    fs::set_permissions(path, Permissions::from_mode(0o700))
}

/// Creates a symlink at `path`. Only Windows distinguishes symlinks to files and to directories.
pub fn symlink(target: &Path, path: &Path, _to_dir: bool) -> io::Result<()> {
    std::os::unix::fs::symlink(target, path)
}

/// Returns whether the symlink points to a directory.
pub fn is_symlink_to_dir(path: &Path) -> bool {
    path.is_dir()
}

/// Returns whether the error was caused by a loop of symlinks.
pub fn is_symlink_loop(error: &io::Error) -> bool {
    error.raw_os_error() == Some(rustix::io::Errno::LOOP.raw_os_error())
}

/// Removes a file or a symlink.
pub fn unlink(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// Returns the entry's permissions, plus those that its owner needs to read, modify and remove it.
pub fn writable(metadata: &Metadata) -> Permissions {
    let owner = if metadata.is_dir() { 0o700 } else { 0o600 };
    Permissions::from_mode(metadata.mode() | owner)
}

/// Returns whether the file has another hard link, which would be affected by any change to it.
pub fn has_hard_links(_path: &Path, metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}
