//! What a comparison hands over when the output does not pass.

use std::path::Path;

use super::engine::diff::Style;
use super::update::Correction;
use super::update::change::Shape;
use crate::error::Result;
use crate::message::Message;

/// Both closures may be costly, and a run mostly needs only one.
pub struct Mismatch<'a> {
    pub shape: Shape,
    pub actual: Actual<'a>,
    /// How it differs from the stored entry. An error means that the entry cannot be understood.
    pub describe: &'a dyn Fn(Style) -> Result<Message>,
    /// What an update would store.
    pub correction: &'a dyn Fn() -> Result<Correction<'a>>,
}

/// The output, as a failure saves it for the user to look at.
pub enum Actual<'a> {
    Bytes(&'a [u8]),
    OnDisk(&'a Path),
}
