//! Carries the steps out: folders and links in order, then the files, on several threads if they are many.

use std::fs::{self, Permissions};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, thread};

use super::clash::WriteStep;
use super::plan::{EntryKind, PlannedEntry};
use crate::disk::{self, remove};
use crate::error::{Error, Result, Shown};
use crate::platform;

/// Below this many files for each, a thread costs more than it saves.
const FILES_PER_THREAD: usize = 64;
const MOST_THREADS: usize = 8;

pub(super) fn all(steps: &[WriteStep]) -> Result<()> {
    let mut files = Vec::with_capacity(steps.len());
    for step in steps {
        match step.entry().kind {
            EntryKind::File => files.push(step),
            _ => take(step)?,
        }
    }
    match thread_count(files.len()) {
        1 => copy_files(&files),
        threads => copy_in_parallel(&files, threads),
    }
}

fn take(step: &WriteStep) -> Result<()> {
    let made = match *step {
        WriteStep::Create(entry) => create(entry, &entry.to),
        WriteStep::Replace(entry) => replace(entry),
    };
    made.map_err(|cause| {
        let PlannedEntry { from, to, .. } = step.entry();
        Error::io(&format!("copy {} to", from.shown()), to, &cause)
    })
}

fn create(entry: &PlannedEntry, path: &Path) -> io::Result<()> {
    match &entry.kind {
        EntryKind::Folder { permissions, .. } => create_folder(path, permissions),
        EntryKind::Link { text } => {
            platform::symlink(text, path, platform::is_link_to_folder(&entry.from))
        }
        EntryKind::File => platform::copy_file(&entry.from, path),
    }
}

/// The old entry stays until the new one is whole, so a copy that fails costs nothing.
fn replace(entry: &PlannedEntry) -> io::Result<()> {
    let draft = disk::draft_path(entry.to.parent().unwrap_or(&entry.to));
    create(entry, &draft)?;
    let rename = || fs::rename(&draft, &entry.to);
    // No rename puts a folder in a file's place or the reverse, nor on Windows replaces a read-only file.
    rename().or_else(|_| remove::all(&entry.to).and_then(|()| rename())).inspect_err(|_| {
        let _ = remove::all(&draft);
    })
}

fn create_folder(path: &Path, permissions: &Permissions) -> io::Result<()> {
    fs::create_dir(path)?;
    // They are usually right already, and asking is cheaper than setting.
    if fs::symlink_metadata(path)?.permissions() != *permissions {
        fs::set_permissions(path, permissions.clone())?;
    }
    Ok(())
}

fn thread_count(files: usize) -> usize {
    match files / FILES_PER_THREAD {
        0 | 1 => 1,
        useful => {
            thread::available_parallelism().map_or(1, usize::from).min(useful).min(MOST_THREADS)
        }
    }
}

fn copy_files(files: &[&WriteStep]) -> Result<()> {
    for step in files {
        take(step)?;
    }
    Ok(())
}

fn copy_in_parallel(files: &[&WriteStep], threads: usize) -> Result<()> {
    // Long stretches keep the threads in different folders, whose locks they would otherwise share.
    let stretch = files.len().div_ceil(threads * 16).max(FILES_PER_THREAD / 2);
    let next = AtomicUsize::new(0);
    let first_error = OnceLock::new();
    let work = || {
        while first_error.get().is_none()
            && let Some(stretch) = files.chunks(stretch).nth(next.fetch_add(1, Ordering::Relaxed))
        {
            if let Err(error) = copy_files(stretch) {
                let _ = first_error.set(error);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If no thread is to be had, this one does it all.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    first_error.into_inner().map_or(Ok(()), Err)
}
