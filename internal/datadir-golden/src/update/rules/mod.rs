//! The rules that decide whether a change may be written.
//!
//! To add a rule, add a function to the file for its subject, a line to `UPDATE_RULES`, and a row
//! to the table in `docs/golden.md`. `UPDATE_RULES` applies to both updates and reviews. Also add
//! the rule to `check_accepted` if its result can change between a review and `accept`.
//!
//! A new rule must not refuse a change that an earlier release was right to store. If a change is
//! only suspicious, add a warning instead.

mod inputs;
mod layout;
mod next_run;
mod other_tests;
mod sources;

use datadir_fs::error::{Error, Result};
use datadir_fs::message;
use datadir_fs::message::Message;

use super::change::Change;
use super::proposal::Proposal;

/// A function that returns why it refuses a change and how to fix that, or `None` if it allows the
/// change.
type Rule = fn(&Proposal) -> Result<Option<Message>>;

/// The rules for golden files and trees. Only the first rule that refuses a change is reported.
const UPDATE_RULES: &[Rule] = &[
    incomplete_checkout,
    test_has_failed,
    next_run::could_never_pass,
    inputs::overwrites_input,
    inputs::overwrites_source_of_output,
    inputs::overwrites_case,
    layout::writes_into_symlink_tree,
    layout::writes_through_symlink,
    other_tests::overwrites_search_dir,
    other_tests::overwrites_code,
    other_tests::overwrites_other_test_data,
    layout::overlaps_output,
    layout::removes_skipped,
    next_run::changes_inputs,
    other_tests::undoes_earlier_comparison,
];

/// The rules for a recording, which only ever creates a file.
///
/// They see the file's path but not its contents, because they run before the expensive closure.
/// Refusing afterward would waste its result.
const RECORDING_RULES: &[Rule] =
    &[incomplete_checkout, layout::writes_into_symlink_tree, next_run::changes_inputs];

/// Returns an error if a rule refuses to update the golden file or tree.
pub(crate) fn check_update(proposal: &Proposal) -> Result<()> {
    UPDATE_RULES.iter().try_for_each(|rule| to_result("update", proposal.change, rule(proposal)?))
}

/// Returns an error if a rule refuses to create the recording.
pub(crate) fn check_recording(proposal: &Proposal) -> Result<()> {
    RECORDING_RULES
        .iter()
        .try_for_each(|rule| to_result("record", proposal.change, rule(proposal)?))
}

/// Returns an error if the recording would be created from an incomplete checkout.
pub(crate) fn check_complete_checkout(recording: &Proposal) -> Result<()> {
    to_result("record", recording.change, incomplete_checkout(recording)?)
}

/// Returns an error if `cargo datadir accept` must not apply the change.
///
/// The test's process has already checked all the rules, but the checkout may have changed since
/// then. The entry's path was canonical at that time, so any symlink in it is new.
#[cfg(feature = "review")]
pub fn check_accepted(change: &Change, is_stale: bool) -> Result<()> {
    to_result("update", change, layout::symlink_in_path(change, "".as_ref()))?;
    let incomplete = datadir_fs::incomplete::Incomplete::check_ancestors(&change.entry);
    to_result("update", change, incomplete.map(|cause| cause.describe()))?;
    if is_stale {
        to_result(
            "update",
            change,
            Some("it has changed since the review\nhint: run `cargo datadir review` again".into()),
        )?;
    }
    to_result("update", change, layout::skipped_path_removed_by(change)?)
}

/// Refuses to write to an incomplete checkout. Output that was computed from missing data is wrong,
/// and a file written to an empty submodule or to a package that has moved would be lost.
fn incomplete_checkout(proposal: &Proposal) -> Result<Option<Message>> {
    Ok(proposal.stored.incomplete_checkout().map(|cause| cause.describe()))
}

/// Converts a rule's result to an error if the rule refused the change.
fn to_result(action: &str, change: &Change, reason: Option<Message>) -> Result<()> {
    let Some(reason) = reason else { return Ok(()) };
    Err(Error::invalid_input(message!(
        "cannot {action} {entry}: {reason}",
        entry = change.entry,
        reason
    )))
}

/// Refuses to store the output of a test that a warning has already failed under `DATADIR_STRICT`.
/// That output may be wrong.
fn test_has_failed(proposal: &Proposal) -> Result<Option<Message>> {
    let reason = "the test has already failed because of a warning\nhint: fix that first";
    Ok(proposal.stored.test.runtime.has_failed().then(|| reason.into()))
}
