//! Writes a copy. Directories and symlinks are created in order, and then the files are copied, on
//! several threads if there are many.

use std::fs::{self, Permissions};
use std::path::Path;
use std::sync::{Mutex, OnceLock};
use std::{io, thread};

use datadir_fs::error::{Error, Result};
use datadir_fs::temp_entry::TempEntry;
use datadir_fs::{message, platform, remove, sync};

use super::conflicts::WriteStep;
use super::listing::{EntryKind, PlannedEntry};

/// The minimum number of files for each thread. With fewer, a thread costs more time than it saves.
const FILES_PER_THREAD: usize = 64;
const MAX_THREADS: usize = 8;

pub(super) fn all(steps: &[WriteStep]) -> Result<()> {
    let mut files = Vec::new();
    for step in steps {
        match step.entry().kind {
            EntryKind::File => files.push(step),
            _ => execute(step)?,
        }
    }
    match thread_count(files.len()) {
        1 => copy_files(&files),
        threads => copy_in_parallel(&files, threads),
    }
}

fn execute(step: &WriteStep) -> Result<()> {
    let made = match *step {
        WriteStep::Create(entry) => create(entry, &entry.to),
        WriteStep::Replace(entry) => replace(entry),
    };
    made.map_err(|cause| {
        let PlannedEntry { from, to, .. } = step.entry();
        Error::new(cause.kind(), message!("cannot copy {from} to {to}: {cause}", from, to))
    })
}

fn create(entry: &PlannedEntry, path: &Path) -> io::Result<()> {
    match &entry.kind {
        EntryKind::Dir { permissions, .. } => create_dir(path, permissions),
        EntryKind::Symlink { target } => {
            platform::symlink(target, path, platform::is_symlink_to_dir(&entry.from))
        }
        EntryKind::File => platform::copy_file(&entry.from, path),
    }
}

/// Replaces an existing entry. The old one stays until the new one has been created, so a failure
/// to create it loses nothing.
fn replace(entry: &PlannedEntry) -> io::Result<()> {
    let dir = entry.to.parent().unwrap_or(&entry.to);
    let temp = TempEntry::create(dir, |path| create(entry, path))?;
    // A directory is only replaced when a test's copy is restored. In a merge, `conflicts` has
    // already refused to replace it.
    if fs::symlink_metadata(&entry.to).is_ok_and(|old| old.is_dir()) {
        remove::all(&entry.to)?;
    }
    temp.persist(&entry.to)
}

fn create_dir(path: &Path, permissions: &Permissions) -> io::Result<()> {
    fs::create_dir(path)?;
    // The permissions are usually correct already, and reading them is cheaper than setting them.
    if fs::symlink_metadata(path)?.permissions() != *permissions {
        fs::set_permissions(path, permissions.clone())?;
    }
    Ok(())
}

fn thread_count(files: usize) -> usize {
    let useful = files / FILES_PER_THREAD;
    if useful <= 1 {
        return 1;
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    useful.min(cores).min(MAX_THREADS)
}

fn copy_files(files: &[&WriteStep]) -> Result<()> {
    for step in files {
        execute(step)?;
    }
    Ok(())
}

fn copy_in_parallel(files: &[&WriteStep], threads: usize) -> Result<()> {
    // Large batches keep the threads in different directories, so they do not compete for the
    // kernel's directory locks.
    let batch_size = files.len().div_ceil(threads * 16).max(FILES_PER_THREAD / 2);
    let batches = Mutex::new(files.chunks(batch_size));
    let first_error = OnceLock::new();
    let work = || {
        while first_error.get().is_none() {
            let Some(batch) = sync::lock(&batches).next() else { break };
            if let Err(error) = copy_files(batch) {
                let _ = first_error.set(error);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If no thread can be spawned, the current thread does all the work.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    first_error.into_inner().map_or(Ok(()), Err)
}
