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
        // Most are empty, and that takes one call.
        fs::remove_dir(path).or_else(|_| folder(path))
    });
    match removed {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

/// A folder whose path is this much longer than the top's is moved to the top before it is emptied.
/// That keeps every path within the system's limit, however deep a test has nested its folders.
const LONGEST_WAY: usize = 512;

/// Removes all that it can before it reports a failure. `fs::remove_dir_all` would stop at a
/// read-only folder, and needs a stack frame and an open handle for each level.
fn folder(top: &Path) -> io::Result<()> {
    let mut folders = vec![top.to_owned()];
    let (mut next, mut outcome) = (0, Ok(()));
    while let Some(folder) = folders.get_mut(next) {
        next += 1;
        open_up(folder);
        if folder.as_os_str().len() > top.as_os_str().len() + LONGEST_WAY {
            let shallow = super::draft_path(top);
            if fs::rename(&folder, &shallow).is_ok() {
                *folder = shallow;
            }
        }
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else {
                outcome = outcome.and(platform::unlink(&entry.path()));
            }
        }
    }
    for folder in folders[1..].iter().rev() {
        outcome = outcome.and(fs::remove_dir(folder));
    }
    // If the top will not go, the first failure inside says why.
    fs::remove_dir(top).or_else(|error| outcome.and(Err(error)))
}

fn open_up(folder: &Path) {
    if let Ok(metadata) = fs::symlink_metadata(folder)
        && metadata.permissions() != platform::writable(&metadata)
    {
        let _ = fs::set_permissions(folder, platform::writable(&metadata));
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
