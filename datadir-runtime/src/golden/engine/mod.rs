//! Comparing as pure functions of text and bytes.
//!
//! Nothing here knows a test, the disk, the settings or the library's `Error`.

mod align;
pub(crate) mod conflicts;
pub(crate) mod diff;
#[cfg(feature = "json")]
pub(crate) mod json;
pub(crate) mod leniency;
pub(crate) mod mentions;
pub(crate) mod patterns;
