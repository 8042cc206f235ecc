//! Carries the steps out: folders and links in order, then the files, on several threads if they are many.

use std::fs::{self, Permissions};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, thread};

use super::clash::Step;
use super::plan::{Entry, Kind};
use crate::disk::remove;
use crate::error::{Context, Error, Result};
use crate::platform;

/// Below this many files for each, a thread costs more than it saves.
const FILES_PER_THREAD: usize = 64;
const MOST_THREADS: usize = 8;

pub(super) fn all(steps: &[Step]) -> Result<()> {
    let mut files = Vec::with_capacity(steps.len());
    for step in steps {
        let (Step::Create(entry) | Step::Replace(entry)) = *step;
        if let Step::Replace(_) = step {
            remove::all(&entry.to).context("replace", &entry.to)?;
        }
        let made = match &entry.kind {
            Kind::Folder { permissions, .. } => create_folder(&entry.to, permissions),
            Kind::Link { text } => platform::symlink(text, &entry.to, &entry.from),
            Kind::File => {
                files.push(entry);
                continue;
            }
        };
        made.map_err(|cause| failure(entry, &cause))?;
    }
    match thread_count(files.len()) {
        1 => copy_files(&files),
        threads => copy_in_parallel(&files, threads),
    }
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

fn copy_files(files: &[&Entry]) -> Result<()> {
    for entry in files {
        if let Err(cause) = platform::copy_file(&entry.from, &entry.to) {
            return Err(failure(entry, &cause));
        }
    }
    Ok(())
}

fn copy_in_parallel(files: &[&Entry], threads: usize) -> Result<()> {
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

fn failure(entry: &Entry, cause: &io::Error) -> Error {
    Error::io(&format!("copy {} to", entry.from.display()), &entry.to, cause)
}
