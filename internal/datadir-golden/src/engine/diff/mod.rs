//! Formats a mismatch for the user. The text has a limited length, and shows invisible characters.
//!
//! No diff crate is used, because those compare lines for equality, and an expected line may
//! contain wildcards. See `engine::align`. A dependency would also slow down every user's build.

mod bytes;
mod display;
mod lines;
mod visible;

pub use bytes::{ByteSample, of_bytes};
pub use display::{MAX_LINES, Style, join_truncated, truncate};
pub use lines::of_texts;
pub(super) use lines::{NumberedLine, render};
pub use visible::excerpt;
