//! Updates golden files and stores recordings. Every write to the checkout goes through this
//! module.
//!
//! A comparison proposes a [`Change`]. `rules` decides whether it may be written, and `warnings`
//! checks whether it is likely to be a mistake. Then `apply` writes it, or during a review,
//! `pending` saves it for `cargo datadir`.

pub(crate) mod apply;
pub(crate) mod change;
pub(crate) mod claims;
pub(crate) mod git;
pub(crate) mod pending;
mod proposal;
mod retry;
pub(crate) mod rules;
pub(crate) mod warnings;

use std::path::Path;

use change::Change;
use datadir_common::journal::Attempt;
use datadir_fs::error::Result;
use datadir_fs::lock::Lock;
use datadir_fs::report;
pub(crate) use proposal::{Correction, Proposal};
use retry::Undo;

use super::stored::StoredEntry;
use crate::test_info::{TempPath, TestInfo};

/// Locks the test's workspace, so that only one comparison at a time can write to it.
///
/// Hold the lock from before an entry is looked up until it has been written. The user's code must
/// never run while the lock is held.
pub(super) fn lock_workspace_of(test: &TestInfo) -> Result<Lock> {
    lock_workspace(test.workspace, &test.state_dir()?)
}

fn lock_workspace(workspace: &Path, state_dir: &Path) -> Result<Lock> {
    // Locking the workspace also keeps out other runs. Where that is impossible, as on NFS, the
    // fallback still serializes the tests of this run.
    Lock::on_workspace(workspace).or_else(|_| Lock::exclusive(&state_dir.join("golden.lock")))
}

/// Reverts the changes of a failed attempt that nextest retries, and cancels its claims.
///
/// `state_dir` is the run's [`TempPath::StateDir`]. Calling this again has no effect.
pub fn discard_attempt(workspace: &Path, state_dir: &Path, attempt: Attempt) -> Result<()> {
    let _lock = lock_workspace(workspace, state_dir)?;
    claims::cancel(state_dir, attempt)?;
    retry::undo(state_dir, attempt)
}

/// Checks a proposed update against the rules and warnings, submits it, and claims the entry.
pub(super) fn check_and_submit(proposal: &Proposal) -> Result<()> {
    let Proposal { stored, change, .. } = proposal;
    rules::check_update(proposal)?;
    warnings::before_update(proposal)?;
    submit(stored, change)?;
    if change.removes_entry() {
        claims::add_absence(stored)
    } else {
        claims::add(stored, &change.entry, &change.kind)
    }
}

/// Applies a change that the rules allow, or saves it as a pending change during a review. Prints a
/// notice in both cases.
pub(super) fn submit(stored: &StoredEntry, change: &Change) -> Result<()> {
    let test = stored.test;
    let notice = match &stored.checkout.pending {
        Some(dir) => {
            let mut undo = Undo::of_pending(change, dir);
            undo.add_new_file(pending::save(dir, change, &test.full_name)?);
            undo.save(test)?;
            format!("to be reviewed: {}", change.entry.display())
        }
        None => {
            let mut undo = Undo::of_update(change);
            let name = format!("{}-old", test.function);
            let applied =
                apply::store(change, &|| test.runtime.temp_path(TempPath::NewDir(&name)))?;
            undo.backup.clone_from(&applied.backup);
            undo.save(test)?;
            applied.notice(change)
        }
    };
    report::notice(&notice);
    Ok(())
}
