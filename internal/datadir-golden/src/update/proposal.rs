//! The values that a comparison passes to the rules of an update.

use std::path::Path;

use super::change::{Change, Edit};
use crate::stored::StoredEntry;

/// What would make a comparison's output pass.
#[derive(Default)]
pub(crate) struct Correction<'a> {
    pub edits: Vec<Edit<'a>>,
    /// For the notice, after the entry's path.
    pub detail: String,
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
    pub(crate) fn of(stored: &'a StoredEntry, change: &'a Change) -> Self {
        Self { stored, change, output: None, self_mismatch: None, unmatched_redactions: Vec::new() }
    }
}
