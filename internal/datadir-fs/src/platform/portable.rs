//! What the standard library does well enough outside Linux.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;

#[cfg(not(any(unix, windows)))]
use super::other::{unlink, writable};
#[cfg(unix)]
use super::unix::{unlink, writable};
#[cfg(windows)]
use super::windows::{unlink, writable};

/// Makes `to`, which must not exist, with the contents, permissions and time of `from`.
pub fn copy_file(from: &Path, to: &Path) -> io::Result<()> {
    let metadata = fs::metadata(from)?;
    // `fs::copy` clones on APFS and calls `CopyFileEx` on Windows, but would overwrite, as it would
    // for two names that a case-insensitive file system takes for one.
    if fs::symlink_metadata(to).is_ok() {
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    let copied = copy_with_attributes(from, to, &metadata);
    if copied.is_err() {
        let _ = unlink(to);
    }
    copied
}

fn copy_with_attributes(from: &Path, to: &Path, metadata: &Metadata) -> io::Result<()> {
    fs::copy(from, to)?;
    fs::set_permissions(to, writable(metadata))?;
    File::options().write(true).open(to)?.set_modified(metadata.modified()?)
}

/// Start times are by the clock here, so they need no boot.
pub fn boot_id() -> String {
    String::new()
}

/// On other systems the run cannot be told, so the process is the run.
#[cfg(not(any(target_os = "macos", windows)))]
pub fn process(_id: u32) -> Option<super::process_info::Process> {
    None
}
