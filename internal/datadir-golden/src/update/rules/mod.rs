//! Every rule on whether a change may be written.
//!
//! A new rule is a function in the file for its subject, a line in `UPDATE_RULES`, and a row in the
//! table of `docs/golden.md`. That list holds for an update and for a review. Add the rule to
//! `check_accepted` too if its answer can change between a review and `accept`.
//!
//! A rule must not refuse what a release rightly stored. For what is only doubtful, add a warning.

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

/// A rule returns why it refuses a change and how to fix that, or `None` if it allows the change.
type Rule = fn(&Proposal) -> Result<Option<Message>>;

/// The user is told of the first that objects.
const UPDATE_RULES: &[Rule] = &[
    incomplete_checkout,
    next_run::could_never_pass,
    inputs::overwrites_input,
    inputs::overwrites_source_of_output,
    inputs::overwrites_case,
    layout::writes_into_symlink_tree,
    layout::writes_through_link,
    other_tests::overwrites_search_dir,
    other_tests::overwrites_code,
    other_tests::overwrites_their_data,
    layout::overlaps_output,
    layout::removes_skipped,
    next_run::changes_what_test_gets,
    other_tests::undoes_their_comparison,
];

/// A recording only ever creates a file. These rules see its path and no contents, as they are asked
/// before the costly call, whose answer a refusal would lose.
const RECORDING_RULES: &[Rule] =
    &[incomplete_checkout, layout::writes_into_symlink_tree, next_run::changes_what_test_gets];

pub(crate) fn check_update(proposal: &Proposal) -> Result<()> {
    UPDATE_RULES.iter().try_for_each(|rule| refuse("update", proposal.change, rule(proposal)?))
}

pub(crate) fn check_recording(proposal: &Proposal) -> Result<()> {
    RECORDING_RULES.iter().try_for_each(|rule| refuse("record", proposal.change, rule(proposal)?))
}

pub(crate) fn check_complete_checkout(recording: &Proposal) -> Result<()> {
    refuse("record", recording.change, incomplete_checkout(recording)?)
}

/// For `cargo datadir accept`. The test's process has applied the other rules, but the checkout may
/// have changed since. The entry's path was real then, so any link on it is new.
#[cfg(feature = "review")]
pub fn check_accepted(change: &Change, is_stale: bool) -> Result<()> {
    refuse("update", change, layout::link_on_the_way(change, "".as_ref()))?;
    let incomplete = datadir_fs::incomplete::Incomplete::check_ancestors(&change.entry);
    refuse("update", change, incomplete.map(|cause| cause.describe()))?;
    if is_stale {
        refuse(
            "update",
            change,
            Some("it has changed since the review\nhint: run `cargo datadir review` again".into()),
        )?;
    }
    refuse("update", change, layout::skipped_entry_in_the_way(change)?)
}

/// Output that was computed from missing data is wrong, and a write into an empty submodule or a
/// package that has moved would be lost.
fn incomplete_checkout(proposal: &Proposal) -> Result<Option<Message>> {
    Ok(proposal.stored.incomplete_checkout().map(|cause| cause.describe()))
}

fn refuse(action: &str, change: &Change, objection: Option<Message>) -> Result<()> {
    let Some(why) = objection else { return Ok(()) };
    Err(Error::invalid_input(message!("cannot {action} {entry}: {why}", entry = change.entry, why)))
}
