//! `cargo datadir unused`

use std::fs;

use anyhow::{Context, Result};
use datadir_runtime::__private::tool::show_size;

use super::report;
use crate::git::Git;
use crate::journal::{self, Invocation, Outcome};
use crate::runner::Runner;
use crate::state::State;
use crate::verdict::{self, Findings};
use crate::workspace::Workspace;
use crate::{cli, terminal};

pub fn run(workspace: &Workspace, options: &cli::Unused) -> Result<bool> {
    if options.delete {
        Git::check_repository(&workspace.folder)?;
    }
    let (invocations, passed) = if options.from.is_empty() {
        let runner = Runner::new(workspace, &options.run)?;
        let state = State::lock(workspace)?;
        let journals = state.scratch()?;
        let passed = runner.run(journals.path(), "0")?;
        (journal::read_run(journals.path(), workspace)?, passed)
    } else {
        let invocations = journal::read_earlier(&options.from, workspace)?;
        let passed = invocations.iter().all(|invocation| invocation.outcome != Outcome::Failed);
        (invocations, passed)
    };
    let verdicts = verdict::decide(workspace, &invocations)?;
    let report = if options.json { report::json } else { report::table };
    terminal::print(&report(&verdicts, workspace))?;
    terminal::status("Summary", report::summary(&verdicts));
    if !passed {
        terminal::warn("a test failed, so the files that it may need are unknown");
    }
    let mut left = verdicts.unused.len();
    if options.delete {
        match invocations.iter().find(|it| it.outcome == Outcome::Failed && lacks_a_file(it)) {
            Some(Invocation { site, function, .. }) => terminal::warn(format_args!(
                "nothing is deleted: {}::{function} failed and lacks a file, which may be one of \
                 these under its old name; mend that test first",
                site.module_path
            )),
            None => left = delete(&verdicts.unused, workspace)?,
        }
    }
    Ok(passed && left == 0)
}

/// As a test or a case does that was renamed without its data.
fn lacks_a_file(invocation: &Invocation) -> bool {
    !invocation.misses.is_empty() || invocation.uses.iter().any(|used| !used.path.exists())
}

/// Returns how many are left.
fn delete(unused: &Findings, workspace: &Workspace) -> Result<usize> {
    let git = Git::read(&workspace.folder)?;
    let (mut deleted, mut bytes) = (0, 0);
    for file in unused.keys() {
        if let Some(objection) = git.objection(file) {
            terminal::warn(format_args!("{} is not deleted: {objection}", workspace.show(file)));
            continue;
        }
        bytes += report::size(file);
        fs::remove_file(file).with_context(|| format!("cannot delete {}", workspace.show(file)))?;
        deleted += 1;
        // Git has no empty folders, so a fresh checkout would lack these too.
        file.ancestors().skip(1).all(|folder| fs::remove_dir(folder).is_ok());
    }
    let files = terminal::count(deleted, "file");
    terminal::status("Deleted", format_args!("{files} ({})", show_size(bytes)));
    Ok(unused.len() - deleted)
}
