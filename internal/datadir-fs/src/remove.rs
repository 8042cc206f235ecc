//! Removes files and directories regardless of their permissions, without following symlinks.
//!
//! `fs::remove_dir_all`, which tempfile and fs_extra call, is not enough. It fails on a read-only
//! directory, and needs a stack frame and an open handle for each level.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::{platform, unique_name};

/// The maximum length in bytes of a directory's path, relative to the tree that is being removed.
///
/// A directory with a longer path is moved to the top level of that tree before it is emptied. This
/// keeps every path within the system's limit, however deeply a test has nested its directories.
const MAX_EXTRA_LENGTH: usize = 512;

/// Removes the file, symlink or directory tree at `path`. It is not an error if nothing is there.
pub fn all(path: &Path) -> io::Result<()> {
    let removed = match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => tree(path),
        Ok(_) => platform::unlink(path),
        Err(error) => Err(error),
    };
    match removed {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other,
    }
}

/// Removes a directory tree. If some entries cannot be removed, the others still are.
fn tree(root: &Path) -> io::Result<()> {
    let mut result = Ok(());
    let mut unvisited = vec![root.to_owned()];
    let mut visited = Vec::new();
    while let Some(dir) = unvisited.pop() {
        make_writable(&dir);
        let dir = keep_shallow(dir, root);
        for entry in fs::read_dir(&dir).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                unvisited.push(entry.path());
            } else {
                result = result.and(platform::unlink(&entry.path()));
            }
        }
        visited.push(dir);
    }
    // Each directory was visited before its children, so the reverse order removes them first.
    for dir in visited[1..].iter().rev() {
        result = result.and(fs::remove_dir(dir));
    }
    // If the root cannot be removed, the first error inside it is the likely cause.
    fs::remove_dir(root).or_else(|error| result.and(Err(error)))
}

/// Moves `dir` directly into `root` if its path is too long, and returns its current path.
fn keep_shallow(dir: PathBuf, root: &Path) -> PathBuf {
    if dir.as_os_str().len() <= root.as_os_str().len() + MAX_EXTRA_LENGTH {
        return dir;
    }
    unique_name::move_aside(&dir, root).unwrap_or(dir)
}

fn make_writable(dir: &Path) {
    let Ok(metadata) = fs::symlink_metadata(dir) else { return };
    let writable = platform::writable(&metadata);
    if metadata.permissions() != writable {
        let _ = fs::set_permissions(dir, writable);
    }
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn only_not_found_errors_are_ignored() {
        let program = std::env::current_exe().unwrap();
        super::all(&program.with_file_name("no such file")).unwrap();
        super::all(&program.join("below a file")).unwrap_err();
    }
}
