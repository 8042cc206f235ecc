//! Removal that copes with any permissions and never follows a link.
//!
//! `fs::remove_dir_all`, which tempfile and fs_extra call, stops at a read-only folder, and needs a
//! stack frame and an open handle for each level.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::{platform, unique_name};

/// A folder whose path is this much longer than the top's is moved to the top before it is emptied.
/// That keeps every path within the system's limit, however deep a test has nested its folders.
const MAX_EXTRA_LENGTH: usize = 512;

/// Removes whatever is at `path`. That nothing is there is a success.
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

/// Removes all that it can before it reports a failure.
fn tree(top: &Path) -> io::Result<()> {
    let mut outcome = Ok(());
    let mut waiting = vec![top.to_owned()];
    let mut visited = Vec::new();
    while let Some(dir) = waiting.pop() {
        make_writable(&dir);
        let dir = keep_shallow(dir, top);
        for entry in fs::read_dir(&dir).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                waiting.push(entry.path());
            } else {
                outcome = outcome.and(platform::unlink(&entry.path()));
            }
        }
        visited.push(dir);
    }
    // Each folder was visited before those inside it.
    for dir in visited[1..].iter().rev() {
        outcome = outcome.and(fs::remove_dir(dir));
    }
    // If the top will not go, the first failure inside says why.
    fs::remove_dir(top).or_else(|error| outcome.and(Err(error)))
}

/// Returns where the folder is now.
fn keep_shallow(dir: PathBuf, top: &Path) -> PathBuf {
    if dir.as_os_str().len() <= top.as_os_str().len() + MAX_EXTRA_LENGTH {
        return dir;
    }
    unique_name::move_aside(&dir, top).unwrap_or(dir)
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
    fn absence_is_a_success_and_no_other_fault_is() {
        let program = std::env::current_exe().unwrap();
        super::all(&program.with_file_name("no such file")).unwrap();
        super::all(&program.join("below a file")).unwrap_err();
    }
}
