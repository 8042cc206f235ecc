//! Linux support: reads process information from `/proc`, and copies files inside the kernel.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;

use rustix::fs::OFlags;

use super::lock::{self, LockMode};
use super::process_info::Process;
use super::unix::writable;

/// Returns information about a process, or `None` if it is not running or cannot be inspected.
pub fn process(id: u32) -> Option<Process> {
    // These are indexes into the fields that follow the name. See `man proc_pid_stat`.
    const STATE: usize = 0;
    const PARENT: usize = 1;
    const START_TIME: usize = 19;

    let stat = fs::read(format!("/proc/{id}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    // The name is in parentheses, and may contain more of them, so it ends at the last `)`.
    let (_, from_name) = stat.split_once('(')?;
    let (name, fields) = from_name.rsplit_once(") ")?;
    let fields: Vec<&str> = fields.split(' ').collect();
    let has_ended = matches!(*fields.get(STATE)?, "Z" | "X");
    if has_ended {
        return None;
    }
    Some(Process {
        id,
        parent: fields.get(PARENT)?.parse().ok()?,
        name: name.to_owned(),
        started: fields.get(START_TIME)?.parse().ok()?,
    })
}

/// Returns an identifier of the current boot. A process's start time is measured from the boot, so
/// two start times are only comparable if their boot IDs are equal.
pub fn boot_id() -> String {
    let id = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    id.trim().to_owned()
}

/// Copies a file with its permissions and modification time, and makes the copy writable by its
/// owner. Fails if `to` already exists.
pub fn copy_file(from: &Path, to: &Path) -> io::Result<()> {
    // Do not block, in case the file has been replaced with a FIFO since it was listed.
    let nonblocking = OFlags::NONBLOCK.bits() as i32;
    let source = File::options().read(true).custom_flags(nonblocking).open(from)?;
    let metadata = source.metadata()?;
    let mode = (metadata.mode() & 0o777) | 0o600;
    let copy = File::options().write(true).create_new(true).mode(mode).open(to)?;
    if let Err(error) = copy_contents_and_metadata(&copy, &source, &metadata) {
        let _ = fs::remove_file(to);
        return Err(error);
    }
    if mode & 0o111 != 0 {
        let _ = wait_until_runnable(copy, to);
    }
    Ok(())
}

fn copy_contents_and_metadata(copy: &File, source: &File, metadata: &Metadata) -> io::Result<()> {
    copy_contents(source, copy, metadata.len())?;
    // The permissions are already correct unless the umask removed some or the source has a bit
    // such as setuid. Check them first, because that is cheaper than setting them.
    let permissions = writable(metadata);
    if copy.metadata()?.permissions() != permissions {
        copy.set_permissions(permissions)?;
    }
    copy.set_modified(metadata.modified()?)
}

/// Copies the contents of a file.
///
/// `io::copy` alone has the same result, but it first reads the metadata of both files, which makes
/// copying a tree of small files about 10% slower.
fn copy_contents(mut source: &File, mut copy: &File, length: u64) -> io::Result<()> {
    let wanted = usize::try_from(length).unwrap_or(usize::MAX);
    let copied = rustix::fs::copy_file_range(source, None, copy, None, wanted).unwrap_or(0);
    // Fall back to `io::copy`, because `copy_file_range` does not work between all file systems,
    // and some file systems report a length of 0 for every file. If there was a real I/O error,
    // `io::copy` reports it.
    if copied < wanted || length == 0 {
        io::copy(&mut source, &mut copy)?;
    }
    Ok(())
}

/// Waits until a newly written file can be executed.
///
/// A child process that another thread forked shares our write handle until it calls `exec`. Until
/// then, running the file fails with "Text file busy". A lock lasts until every copy of its handle
/// is closed, so this function locks `writer`, closes it, and waits for the lock to be released.
fn wait_until_runnable(writer: File, path: &Path) -> io::Result<()> {
    lock::lock(&writer, LockMode::Exclusive)?;
    drop(writer);
    let reader = File::open(path)?;
    lock::lock(&reader, LockMode::Shared)?;
    lock::unlock(&reader)
}
