//! Fallbacks for platforms other than Linux. They use only the standard library.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;

#[cfg(not(any(unix, windows)))]
use super::other::{unlink, writable};
#[cfg(unix)]
use super::unix::{unlink, writable};
#[cfg(windows)]
use super::windows::{unlink, writable};

/// Copies a file with its permissions and modification time, and makes the copy writable by its
/// owner. Fails if `to` already exists.
pub fn copy_file(from: &Path, to: &Path) -> io::Result<()> {
    let metadata = fs::metadata(from)?;
    // `fs::copy` is fast, because it clones on APFS and calls `CopyFileEx` on Windows. However, it
    // overwrites an existing file, such as one whose name differs only in case on a
    // case-insensitive file system, so check for that first.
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

/// Returns an empty string, because start times on this platform do not depend on the boot.
pub fn boot_id() -> String {
    String::new()
}

/// Returns `None`, because processes cannot be inspected on this platform. datadir then treats each
/// test process as a separate `cargo test` run.
#[cfg(not(any(target_os = "macos", windows)))]
pub fn process(_id: u32) -> Option<super::process_info::Process> {
    None
}
