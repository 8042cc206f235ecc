//! The one way to the checkout.
//!
//! A comparison describes its [`Change`]. `rules` says whether that may be written. `apply` writes
//! it, or `pending` puts it aside for `cargo datadir` to apply later.

pub(crate) mod apply;
pub(crate) mod change;
pub(crate) mod claims;
mod origins;
pub(crate) mod pending;
pub(crate) mod rules;
mod sources;

use super::stored::Stored;
use crate::context::Test;
use crate::disk::lock::Lock;
use crate::error::Result;
use change::Change;

/// Held from before an entry is looked for until it is written, so that the run's tests take turns.
pub(super) fn take_turn(test: &Test) -> Result<Lock> {
    Lock::exclusive(&test.run()?.state("golden.lock"))
}

/// For a change that the rules allow. Returns the notice.
pub(super) fn submit(stored: &Stored, change: &Change) -> Result<String> {
    match &stored.checkout.pending {
        Some(folder) => pending::put_aside(folder, change, &stored.test.full_name()),
        None => apply::store(change, stored.test.run()?, stored.test.function),
    }
}
