//! Formats a mismatch for the user. The text has a limited length, and shows invisible characters.
//!
//! No diff crate is used, because a diff must also show a pattern next to output (see `align`), and
//! because a dependency would slow down every user's build.

mod bytes;
mod display;
mod lines;
mod visible;

pub use bytes::{ByteSample, of_bytes};
pub use display::{MAX_LINES, Style, join_truncated, truncate};
pub use lines::of_texts;
pub(super) use lines::{NumberedLine, render};
pub use visible::excerpt;
