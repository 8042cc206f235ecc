//! Systems that are neither Unix nor Windows, such as WebAssembly: files, but no users or links.

use std::fs::{self, Metadata, Permissions};
use std::io;
use std::path::{Path, PathBuf};

fn lacks<T>(what: &str) -> io::Result<T> {
    Err(io::Error::new(
        io::ErrorKind::Unsupported,
        format!("this platform does not support {what}"),
    ))
}

pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}

pub fn user_tag() -> String {
    String::new()
}

pub fn is_owned_by_user(_path: &Path, _metadata: &Metadata) -> io::Result<bool> {
    lacks("file owners")
}

pub fn create_private_dir(_path: &Path) -> io::Result<()> {
    lacks("private directories")
}

pub fn make_private(_path: &Path, _metadata: &Metadata) -> io::Result<()> {
    lacks("private directories")
}

pub fn symlink(_text: &Path, _link: &Path, _to_dir: bool) -> io::Result<()> {
    lacks("creating symlinks")
}

pub fn is_symlink_to_dir(link: &Path) -> bool {
    link.is_dir()
}

pub fn is_symlink_loop(_error: &io::Error) -> bool {
    false
}

pub fn unlink(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

pub fn writable(metadata: &Metadata) -> Permissions {
    metadata.permissions()
}

pub fn has_hard_links(_path: &Path, _metadata: &Metadata) -> bool {
    false
}
