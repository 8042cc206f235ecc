//! Discards the golden files that a failed attempt has stored, when nextest retries the test.

use datadir_common::journal::Attempt;
use datadir_fs::error::Result;

use super::event::{Ending, Event};
use crate::config::TestConfig;
use crate::run::Run;
use crate::settings::Update;

/// Discards the changes of the test's earlier attempts. A failed attempt normally does that itself,
/// but it cannot if it is killed or if the test lacks `#[datadir]`.
pub(super) fn start_attempt(config: &TestConfig) -> Result<()> {
    let Some(current) = config.settings.nextest_attempt else { return Ok(()) };
    for number in (1..current.number).rev() {
        discard(config, Attempt { number, ..current })?;
    }
    Ok(())
}

/// Discards this attempt's changes as soon as it fails, if nextest will retry the test. Other tests
/// can then update the same golden files without waiting for the retry.
pub(super) fn observe(event: Event, config: &TestConfig) -> Result<()> {
    match (event, config.settings.nextest_attempt) {
        (Event::Ended(Ending::Failed), Some(attempt)) => {
            let will_be_retried = attempt.number < config.settings.nextest_total_attempts;
            if will_be_retried { discard(config, attempt) } else { Ok(()) }
        }
        _ => Ok(()),
    }
}

fn discard(config: &TestConfig, attempt: Attempt) -> Result<()> {
    if config.settings.update == Update::Never {
        return Ok(());
    }
    let workspace = &config.package.workspace;
    let state_dir = Run::get(workspace, config.settings)?.state_dir();
    datadir_golden::discard_attempt(workspace, &state_dir, attempt)
}
