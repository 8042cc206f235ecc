//! The comparison engine, which consists of pure functions on text and bytes.
//!
//! This module does not depend on tests, the file system, the settings or the library's `Error`.

mod align;
pub(crate) mod conflicts;
pub(crate) mod diff;
#[cfg(feature = "json")]
pub(crate) mod json;
pub(crate) mod leniency;
pub(crate) mod mentions;
pub(crate) mod patterns;
