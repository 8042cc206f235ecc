//! The values that a comparison passes to the rules of an update.

use std::path::Path;

use super::change::{Change, Edit};
use crate::stored::StoredEntry;

/// The edits that would make the golden file or tree match the output.
#[derive(Default)]
pub(crate) struct Correction<'a> {
    pub edits: Vec<Edit<'a>>,
    /// Text to print after the entry's path in the notice about the update.
    pub detail: String,
    /// Whether the output would pass against an empty file.
    pub is_for_empty_output: bool,
    /// The reason why the output would not even match a stored copy of itself, if there is one.
    pub self_mismatch: Option<String>,
    /// The `redact` paths that select nothing in the output.
    pub unmatched_redactions: Vec<String>,
}

/// A proposed change, with everything that the rules and warnings need to know about it.
pub(crate) struct Proposal<'a> {
    pub stored: &'a StoredEntry<'a>,
    pub change: &'a Change<'a>,
    /// The file or directory that was compared, if the output is on disk.
    pub output: Option<&'a Path>,
    /// The reason why the output would not even match a stored copy of itself, if there is one.
    pub self_mismatch: Option<String>,
    /// The `redact` paths that select nothing in the output.
    pub unmatched_redactions: Vec<String>,
}

impl<'a> Proposal<'a> {
    /// Creates the proposal for a recording, which has no compared output.
    pub(crate) fn of(stored: &'a StoredEntry, change: &'a Change) -> Self {
        Self { stored, change, output: None, self_mismatch: None, unmatched_redactions: Vec::new() }
    }
}
