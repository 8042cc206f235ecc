//! `cargo datadir unused`: lists the data files that no test uses.

mod delete;
mod report;

use anyhow::Result;
use datadir_common::journal::Ending;

use crate::cli::UnusedArgs;
use crate::git::GitStatus;
use crate::journal::{self, Invocation};
use crate::runner::{OnMismatch, Runner};
use crate::state_dir::StateDir;
use crate::workspace::Workspace;
use crate::{terminal, verdict};

pub fn run(workspace: &Workspace, args: &UnusedArgs) -> Result<bool> {
    if args.delete {
        GitStatus::check_repository(&workspace.dir)?;
    }
    let passed;
    let invocations;
    if args.from.is_empty() {
        let runner = Runner::new(workspace, &args.run, OnMismatch::Fail)?;
        let state = StateDir::lock(workspace)?;
        let journals = state.temp_dir()?;
        passed = runner.run(journals.path())?;
        invocations = journal::read_run(journals.path(), workspace)?;
    } else {
        invocations = journal::read_earlier(&args.from, workspace)?;
        passed = invocations.iter().all(|invocation| invocation.ending != Ending::Failed);
    }

    let verdicts = verdict::decide(workspace, &invocations)?;
    let report = if args.json { report::json } else { report::table };
    terminal::print(&report(&verdicts, workspace))?;
    terminal::status("Summary", report::summary(&verdicts));
    if !passed {
        terminal::warn("a test failed, so it may need files that it did not get to request");
    }

    let mut left = verdicts.unused.len();
    if let Some(pointer) = &verdicts.lfs_pointer {
        let effect = if args.delete { "nothing was deleted" } else { "the list may be wrong" };
        terminal::warn(format_args!(
            "{effect}: a needed file has not been fetched, and it may mention the unused files\n\
             help: {}",
            pointer.describe().text()
        ));
    } else if args.delete {
        match invocations.iter().find(|invocation| failed_with_missing_file(invocation)) {
            Some(invocation) => terminal::warn(format_args!(
                "nothing was deleted: {} failed and is missing a file, which may be one of these \
                 files under an old name\n\
                 help: fix that test first",
                invocation.name()
            )),
            None => left -= delete::run(&verdicts.unused, workspace)?,
        }
    }
    Ok(passed && left == 0)
}

/// Returns `true` if a test failed and a file that it requested is missing. This happens when a
/// test or a case is renamed without its data.
fn failed_with_missing_file(invocation: &Invocation) -> bool {
    if invocation.ending != Ending::Failed {
        return false;
    }
    !invocation.misses.is_empty() || invocation.uses.iter().any(|used| !used.path.exists())
}
