//! Systems that are neither Unix nor Windows, such as WebAssembly: files, but no users or links.

use std::fs::{self, Metadata, Permissions};
use std::io;
use std::path::{Path, PathBuf};

fn lacks<T>(what: &str) -> io::Result<T> {
    Err(io::Error::new(io::ErrorKind::Unsupported, format!("this system has no {what}")))
}

pub(crate) fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}

pub(crate) fn user_tag() -> String {
    String::new()
}

pub(crate) fn is_owned_by_user(_path: &Path, _metadata: &Metadata) -> io::Result<bool> {
    lacks("owners of files")
}

pub(crate) fn create_private_dir(_path: &Path) -> io::Result<()> {
    lacks("private folders")
}

pub(crate) fn make_private(_path: &Path, _metadata: &Metadata) -> io::Result<()> {
    lacks("private folders")
}

pub(crate) fn symlink(_text: &Path, _link: &Path, _to_dir: bool) -> io::Result<()> {
    lacks("way to make a link")
}

pub(crate) fn is_symlink_to_dir(link: &Path) -> bool {
    link.is_dir()
}

pub(crate) fn is_symlink_loop(_error: &io::Error) -> bool {
    false
}

pub(crate) fn unlink(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

pub(crate) fn writable(metadata: &Metadata) -> Permissions {
    metadata.permissions()
}

pub(crate) fn has_hard_links(_path: &Path, _metadata: &Metadata) -> bool {
    false
}
