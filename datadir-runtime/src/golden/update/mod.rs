//! The one way to the checkout.
//!
//! A comparison proposes a [`Change`]. `rules` says whether that may be written, and `warnings`
//! whether it is wise. Then `apply` writes it, or `pending` puts it aside for `cargo datadir`.

pub(crate) mod apply;
pub(crate) mod change;
pub(crate) mod claims;
pub(crate) mod git;
pub(crate) mod pending;
mod retry;
pub(crate) mod rules;
pub(crate) mod warnings;

use std::path::Path;

use change::{Change, Edit};
use datadir_fs::error::Result;
use datadir_fs::lock::Lock;
use datadir_fs::report;
use retry::Undo;

use super::stored::StoredEntry;
use crate::lifecycle::Test;
use crate::run::Run;

/// What would make a comparison's output pass.
#[derive(Default)]
pub(super) struct Correction<'a> {
    pub edits: Vec<Edit<'a>>,
    /// For the notice, after the entry's path.
    pub remark: String,
    /// Whether the output would pass against an empty file.
    pub is_for_empty_output: bool,
    /// As in [`Proposal`].
    pub self_mismatch: Option<String>,
    /// As in [`Proposal`].
    pub unmatched_redactions: Vec<String>,
}

/// A change, with all that rules and warnings need to know about it.
pub(crate) struct Proposal<'a> {
    pub stored: &'a StoredEntry<'a>,
    pub change: &'a Change<'a>,
    /// The file or folder that was compared, if the output is on disk.
    pub output: Option<&'a Path>,
    /// Why the output would fail even against a stored copy of itself, if it would.
    pub self_mismatch: Option<String>,
    /// The paths of `redact` that lead to nothing in the output.
    pub unmatched_redactions: Vec<String>,
}

impl<'a> Proposal<'a> {
    /// Creates the proposal for a change that no comparison produced.
    pub(super) fn of(stored: &'a StoredEntry, change: &'a Change) -> Self {
        Self { stored, change, output: None, self_mismatch: None, unmatched_redactions: Vec::new() }
    }
}

/// Takes the lock that is held from before an entry is looked up until it has been written. The
/// user's code must never run while it is held.
pub(super) fn lock_checkout(test: &Test) -> Result<Lock> {
    let lock = lock_workspace(&test.config.package.workspace, test.run()?)?;
    retry::undo_earlier_attempts(test)?;
    Ok(lock)
}

/// Makes every process that writes to this workspace take turns, whichever run it belongs to.
pub(crate) fn lock_workspace(workspace: &Path, run: &Run) -> Result<Lock> {
    // Where a directory cannot be locked, as on NFS, at least the run's own tests take turns.
    Lock::on_dir(workspace).or_else(|_| Lock::exclusive(&run.state("golden.lock")))
}

/// Carries out an update, unless something speaks against it.
pub(super) fn propose(proposal: &Proposal) -> Result<()> {
    let Proposal { stored, change, .. } = proposal;
    rules::check_update(proposal)?;
    warnings::before_update(proposal)?;
    submit(stored, change)?;
    if change.removes_entry() {
        claims::add_absence(stored)
    } else {
        claims::add(stored, &change.entry, &change.shape)
    }
}

/// Stores a change that the rules allow, or in a review puts it aside, and says so.
pub(super) fn submit(stored: &StoredEntry, change: &Change) -> Result<()> {
    let test = stored.test;
    let notice = match &stored.checkout.pending {
        Some(dir) => {
            let mut undo = Undo::of_pending(change, dir);
            undo.add_new_file(pending::save(dir, change, &test.full_name())?);
            undo.save(test)?;
            format!("to be reviewed: {}", change.entry.display())
        }
        None => {
            let mut undo = Undo::of_update(change);
            let applied = apply::store(change, test.run()?, test.function)?;
            undo.backup.clone_from(&applied.backup);
            undo.save(test)?;
            applied.notice(change)
        }
    };
    report::notice(&notice);
    Ok(())
}
