//! The one way to the checkout.
//!
//! A comparison proposes a [`Change`]. `rules` says whether that may be written, and `warnings`
//! whether it is wise. Then `apply` writes it, or `pending` puts it aside for `cargo datadir`.

pub(crate) mod apply;
pub(crate) mod change;
pub(crate) mod claims;
pub(crate) mod git;
pub(crate) mod pending;
mod proposal;
mod retry;
pub(crate) mod rules;
pub(crate) mod warnings;

use change::Change;
use datadir_fs::error::Result;
use datadir_fs::lock::Lock;
use datadir_fs::report;
pub(crate) use proposal::{Correction, Proposal};
use retry::Undo;

use super::stored::StoredEntry;
use crate::test::{TempPath, Test};

/// Takes the lock that is held from before an entry is looked up until it has been written. The
/// user's code must never run while it is held.
pub(super) fn lock_checkout(test: &Test) -> Result<Lock> {
    let lock_of_run = test.state_file("golden.lock")?;
    // Locking the workspace excludes other runs too. Where that is impossible, as on NFS, at least
    // the tests of this run take turns.
    let lock = Lock::on_dir(test.workspace).or_else(|_| Lock::exclusive(&lock_of_run))?;
    retry::undo_earlier_attempts(test)?;
    Ok(lock)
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
