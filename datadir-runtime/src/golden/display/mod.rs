//! What people read about a mismatch: bounded, and with nothing invisible.

pub(crate) mod bytes;
pub(crate) mod diff;
pub(crate) mod files;
