//! Reads the journals that test processes write to `DATADIR_JOURNAL`. The format is described in
//! `docs/journal.md`.

mod invocation;
mod parse;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use datadir_common::journal::{Attempt, EXTENSION, Ending};
pub use invocation::{Invocation, Use};

use crate::workspace::Workspace;

/// Reads the journals of a run that this command started. There are none if no test used datadir.
pub fn read_run(dir: &Path, workspace: &Workspace) -> Result<Vec<Invocation>> {
    read_files(&files_in(dir)?, workspace)
}

/// Reads the journals in the directories passed to `--from`. Each directory must contain at least
/// one.
pub fn read_earlier(dirs: &[PathBuf], workspace: &Workspace) -> Result<Vec<Invocation>> {
    let mut files = Vec::new();
    for dir in dirs {
        let found = files_in(dir)?;
        ensure!(
            !found.is_empty(),
            "no journals were found in {}\n\
             help: run the tests with DATADIR_JOURNAL set to that directory",
            dir.display()
        );
        files.extend(found);
    }
    read_files(&files, workspace)
}

/// Lists the journals in `dir` recursively, because CI systems unpack each shard's files into its
/// own subdirectory.
fn files_in(dir: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let describe = || format!("failed to read the journals in {}", dir.display());
    for entry in fs::read_dir(dir).with_context(describe)? {
        let entry = entry.with_context(describe)?;
        let path = entry.path();
        if entry.file_type().with_context(describe)?.is_dir() {
            // Skip the pending changes, because a golden file among them could have the same
            // extension as a journal.
            if entry.file_name() != "pending" {
                files.extend(files_in(&path)?);
            }
        } else if path.extension().is_some_and(|extension| extension == EXTENSION) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn read_files(files: &[PathBuf], workspace: &Workspace) -> Result<Vec<Invocation>> {
    let mut last_attempts: HashMap<u64, u32> = HashMap::new();
    for attempt in files.iter().filter_map(|file| Attempt::of_file(file)) {
        let last = last_attempts.entry(attempt.test).or_default();
        *last = attempt.number.max(*last);
    }
    let mut all = Vec::new();
    for file in files {
        let mut invocations = read_file(file, workspace)
            .with_context(|| format!("failed to read the journal {}", file.display()))?;
        let attempt = Attempt::of_file(file);
        if attempt.is_some_and(|attempt| attempt.number < last_attempts[&attempt.test]) {
            // nextest retried this test, and only the last attempt decides how it ended. Mark this
            // attempt as passed, so that it contributes only the files that it used.
            for invocation in &mut invocations {
                invocation.ending = Ending::Passed;
            }
        }
        all.extend(invocations);
    }
    Ok(all)
}

fn read_file(file: &Path, workspace: &Workspace) -> Result<Vec<Invocation>> {
    parse::parse(&fs::read(file)?, workspace)
}
