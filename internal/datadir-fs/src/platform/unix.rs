//! Files, links and permissions on every Unix.

use std::fs::{self, DirBuilder, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::process::geteuid;

pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}

/// Tells this user's folder from other users' in a shared temporary folder.
pub fn user_tag() -> String {
    geteuid().as_raw().to_string()
}

pub fn is_owned_by_user(_path: &Path, metadata: &Metadata) -> io::Result<bool> {
    Ok(metadata.uid() == geteuid().as_raw())
}

pub fn create_private_dir(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(path)
}

pub fn make_private(path: &Path, metadata: &Metadata) -> io::Result<()> {
    if metadata.mode() & 0o777 == 0o700 {
        return Ok(());
    }
    fs::set_permissions(path, Permissions::from_mode(0o700))
}

/// Only Windows has two kinds of link, for files and for folders.
pub fn symlink(text: &Path, link: &Path, _to_dir: bool) -> io::Result<()> {
    std::os::unix::fs::symlink(text, link)
}

pub fn is_symlink_to_dir(link: &Path) -> bool {
    link.is_dir()
}

pub fn is_symlink_loop(error: &io::Error) -> bool {
    error.raw_os_error() == Some(rustix::io::Errno::LOOP.raw_os_error())
}

/// Removes a file, or a link of any kind.
pub fn unlink(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// The same permissions, plus all that the owner needs to read, change and remove the entry.
pub fn writable(metadata: &Metadata) -> Permissions {
    let owner = if metadata.is_dir() { 0o700 } else { 0o600 };
    Permissions::from_mode(metadata.mode() | owner)
}

/// Whether the file has another name, which would share any change to it.
pub fn has_hard_links(_path: &Path, metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}
