//! Linux: processes from `/proc`, and copies made by the kernel.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::Path;

use rustix::fs::OFlags;

use super::Process;

pub(crate) fn process(id: u32) -> Option<Process> {
    let stat = fs::read(format!("/proc/{id}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    // The name may itself hold spaces and parentheses.
    let (name, fields) = stat.split_once('(')?.1.rsplit_once(") ")?;
    let mut fields = fields.split(' ');
    if matches!(fields.next()?, "Z" | "X") {
        return None;
    }
    Some(Process {
        id,
        parent: fields.next()?.parse().ok()?,
        name: name.to_owned(),
        started: fields.nth(17)?.parse().ok()?,
    })
}

/// Start times count from the boot, so they mean nothing without it.
pub(crate) fn boot_id() -> String {
    let id = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    id.trim().to_owned()
}

/// Makes `to`, which must not exist, with the contents, permissions and time of `from`.
pub(crate) fn copy_file(from: &Path, to: &Path) -> io::Result<()> {
    // Without blocking, in case a FIFO has taken the file's place since it was listed.
    let no_wait = OFlags::NONBLOCK.bits().cast_signed();
    let source = OpenOptions::new().read(true).custom_flags(no_wait).open(from)?;
    let metadata = source.metadata()?;
    let permissions = super::writable(&metadata);
    let mode = permissions.mode();
    let copy = OpenOptions::new().write(true).create_new(true).mode(mode & 0o777).open(to)?;
    let finished = (|| {
        copy_contents(&source, &copy, metadata.len())?;
        // Only the umask makes them differ, and asking is cheaper than setting.
        if copy.metadata()?.permissions() != permissions {
            copy.set_permissions(permissions)?;
        }
        copy.set_modified(metadata.modified()?)
    })();
    if finished.is_err() {
        let _ = fs::remove_file(to);
    } else if mode & 0o111 != 0 {
        wait_until_runnable(copy, to);
    }
    finished
}

fn copy_contents(mut source: &File, mut copy: &File, length: u64) -> io::Result<()> {
    let mut left = length;
    while left > 0 {
        let chunk = left.min(1 << 30) as usize;
        match rustix::fs::copy_file_range(source, None, copy, None, chunk) {
            Ok(copied @ 1..) => left -= copied as u64,
            // Not every pair of file systems can. A real fault shows again below.
            _ => break,
        }
    }
    // Some file systems give the length 0 for files that have contents.
    if left > 0 || length == 0 {
        io::copy(&mut source, &mut copy)?;
    }
    Ok(())
}

/// A child that another thread forked holds our write handle until it calls `exec`, and running the
/// file fails with "Text file busy" until then. A lock on the handle lasts just as long, so wait for it.
fn wait_until_runnable(writer: File, path: &Path) {
    if writer.lock().is_ok() {
        drop(writer);
        if let Ok(reader) = File::open(path) {
            let _ = reader.lock_shared().and_then(|()| reader.unlock());
        }
    }
}
