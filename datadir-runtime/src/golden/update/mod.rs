//! The one way to the checkout.
//!
//! A comparison proposes a [`Change`]. `rules` says whether that may be written, and `warnings`
//! whether it is wise. Then `apply` writes it, or `pending` puts it aside for `cargo datadir`.

pub(crate) mod apply;
pub(crate) mod change;
pub(crate) mod claims;
pub(crate) mod git;
pub(crate) mod pending;
pub(crate) mod rules;
pub(crate) mod warnings;

use std::path::Path;

use super::stored::StoredEntry;
use crate::context::Test;
use crate::disk::lock::Lock;
use crate::error::Result;
use crate::report;
use change::{Change, Edit};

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

/// Held from before an entry is looked for until it is written, so that the run's tests take turns.
/// The user's code must never run under it.
pub(super) fn lock_checkout(test: &Test) -> Result<Lock> {
    Lock::exclusive(&test.run()?.state("golden.lock"))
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
        Some(folder) => pending::put_aside(folder, change, &test.full_name())?,
        None => apply::store(change, test.run()?, test.function)?.notice(change),
    };
    report::notice(&notice);
    Ok(())
}
