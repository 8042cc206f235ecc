//! Linux: processes from `/proc`, and copies made by the kernel.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;

use rustix::fs::OFlags;

use super::lock::{self, LockMode};
use super::process_info::Process;
use super::unix::writable;

pub fn process(id: u32) -> Option<Process> {
    // Positions among the fields after the name; see `man proc_pid_stat`.
    const STATE: usize = 0;
    const PARENT: usize = 1;
    const START_TIME: usize = 19;

    let stat = fs::read(format!("/proc/{id}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    // The name may itself hold spaces and parentheses.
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

/// Start times count from the boot, so they mean nothing without it.
pub fn boot_id() -> String {
    let id = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    id.trim().to_owned()
}

/// Makes `to`, which must not exist, with the contents, permissions and time of `from`.
pub fn copy_file(from: &Path, to: &Path) -> io::Result<()> {
    // Without blocking, in case a FIFO has taken the file's place since it was listed.
    let no_wait = OFlags::NONBLOCK.bits() as i32;
    let source = File::options().read(true).custom_flags(no_wait).open(from)?;
    let metadata = source.metadata()?;
    let mode = (metadata.mode() & 0o777) | 0o600;
    let copy = File::options().write(true).create_new(true).mode(mode).open(to)?;
    if let Err(error) = fill(&copy, &source, &metadata) {
        let _ = fs::remove_file(to);
        return Err(error);
    }
    if mode & 0o111 != 0 {
        let _ = wait_until_runnable(copy, to);
    }
    Ok(())
}

fn fill(copy: &File, source: &File, metadata: &Metadata) -> io::Result<()> {
    copy_contents(source, copy, metadata.len())?;
    // Only the umask makes them differ, and asking is cheaper than setting.
    let permissions = writable(metadata);
    if copy.metadata()?.permissions() != permissions {
        copy.set_permissions(permissions)?;
    }
    copy.set_modified(metadata.modified()?)
}

/// `io::copy` alone gives the same result, but first asks about both files, which slows the copy of
/// a tree of small files by about a tenth.
fn copy_contents(mut source: &File, mut copy: &File, length: u64) -> io::Result<()> {
    let wanted = usize::try_from(length).unwrap_or(usize::MAX);
    let copied = rustix::fs::copy_file_range(source, None, copy, None, wanted).unwrap_or(0);
    // Not every pair of file systems can, and some give any file the length 0. A real fault shows again.
    if copied < wanted || length == 0 {
        io::copy(&mut source, &mut copy)?;
    }
    Ok(())
}

/// A child that another thread forked holds our write handle until it calls `exec`, and running the
/// file fails with "Text file busy" until then. A lock on the handle lasts just as long, so wait for it.
fn wait_until_runnable(writer: File, path: &Path) -> io::Result<()> {
    lock::lock(&writer, LockMode::Exclusive)?;
    drop(writer);
    let reader = File::open(path)?;
    lock::lock(&reader, LockMode::Shared)?;
    lock::unlock(&reader)
}
