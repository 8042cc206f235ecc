//! Every static and thread-local of the crate, so that what outlives a call is seen in one place.

pub(crate) mod process;
pub(crate) mod thread;
