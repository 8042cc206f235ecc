//! What people read about a mismatch: bounded, and with nothing invisible.

pub(super) mod bytes;
pub(super) mod diff;
pub(super) mod files;
