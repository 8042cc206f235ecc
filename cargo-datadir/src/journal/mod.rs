//! What test processes noted under `DATADIR_JOURNAL`. `docs/cargo-datadir.md` gives the format.

mod parse;
mod records;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

pub use parse::VERSION;
pub use records::{Invocation, Outcome, Purpose};

use crate::workspace::Workspace;

/// From a run that this program started, which may have reached no test.
pub fn read_run(folder: &Path, workspace: &Workspace) -> Result<Vec<Invocation>> {
    read_files(&files_in(folder)?, workspace)
}

/// From the folders given to `--from`.
pub fn read_earlier(folders: &[PathBuf], workspace: &Workspace) -> Result<Vec<Invocation>> {
    let mut files = Vec::new();
    for folder in folders {
        let found = files_in(folder)?;
        ensure!(
            !found.is_empty(),
            "there is no journal in {}: run the tests with DATADIR_JOURNAL set to that folder",
            folder.display()
        );
        files.extend(found);
    }
    read_files(&files, workspace)
}

/// At any depth, since CI systems unpack each shard's files into a folder of its own.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let describe = || format!("cannot read the journals in {}", folder.display());
    for entry in fs::read_dir(folder).with_context(describe)? {
        let entry = entry.with_context(describe)?;
        let path = entry.path();
        if !entry.file_type().with_context(describe)?.is_dir() {
            files.extend(path.extension().is_some_and(|it| it == "journal").then_some(path));
        } else if entry.file_name() != "pending" {
            files.extend(files_in(&path)?);
        }
    }
    files.sort();
    Ok(files)
}

fn read_files(files: &[PathBuf], workspace: &Workspace) -> Result<Vec<Invocation>> {
    let mut invocations = Vec::new();
    for file in files {
        let parsed = fs::read(file).map_err(Into::into).and_then(|it| parse::parse(&it, workspace));
        invocations
            .extend(parsed.with_context(|| format!("cannot use the journal {}", file.display()))?);
    }
    Ok(invocations)
}
