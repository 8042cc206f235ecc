//! The information that a comparison provides when the output does not match.

use std::path::Path;

use datadir_fs::error::Result;
use datadir_fs::message::Message;

use crate::engine::diff::Style;
use crate::update::Correction;
use crate::update::change::EntryKind;

/// A failed comparison. The description and the correction are closures because both can be
/// expensive, and a run usually needs only one of them.
pub struct Mismatch<'a> {
    pub kind: EntryKind,
    pub actual: Actual<'a>,
    /// Describes how the output differs from the golden file or tree. It returns an error if the
    /// golden file cannot be read or parsed.
    pub describe: &'a dyn Fn(Style) -> Result<Message>,
    /// Returns what an update would store.
    pub correction: &'a dyn Fn() -> Result<Correction<'a>>,
}

/// The output that the test produced. If the comparison fails, it is saved so that the user can
/// inspect it.
pub enum Actual<'a> {
    Bytes(&'a [u8]),
    OnDisk(&'a Path),
}
