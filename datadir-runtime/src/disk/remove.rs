//! Removal that copes with any permissions and never follows a link.

use std::path::Path;
use std::{fs, io};

use crate::platform;

/// Removes whatever is at `path`. That nothing is there is a success.
pub(crate) fn all(path: &Path) -> io::Result<()> {
    let removed = fs::symlink_metadata(path).and_then(|metadata| {
        if !metadata.is_dir() {
            return platform::unlink(path);
        }
        fs::remove_dir_all(path).or_else(|_| by_force(path))
    });
    match removed {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

/// Opens up each folder on the way down, and removes all that it can before it reports a failure.
fn by_force(root: &Path) -> io::Result<()> {
    // A list, not recursion: the depth is the test's choice.
    let mut folders = vec![root.to_owned()];
    let mut next = 0;
    while let Some(folder) = folders.get(next).cloned() {
        next += 1;
        match fs::symlink_metadata(&folder) {
            Ok(metadata) if metadata.is_dir() => {
                drop(fs::set_permissions(&folder, platform::writable(&metadata)))
            }
            _ => continue,
        }
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else {
                let _ = platform::unlink(&entry.path());
            }
        }
    }
    for folder in folders[1..].iter().rev() {
        let _ = fs::remove_dir(folder);
    }
    fs::remove_dir_all(root)
}
