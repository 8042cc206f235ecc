//! Formats a mismatch for the user. The text has a limited length, and shows invisible characters.
//!
//! No diff crate is used, because a diff must also show a pattern next to output (see `align`), and
//! because a dependency would slow down every user's build.

mod bytes;
mod lines;
mod visible;

pub use bytes::{ByteSample, of_bytes};
pub use lines::of_texts;
pub(super) use lines::{NumberedLine, render};
pub use visible::excerpt;

/// The maximum number of lines in the description of a mismatch.
pub const MOST_LINES: usize = 200;

/// How a diff is displayed.
#[derive(Clone, Copy)]
pub struct Style {
    pub color: bool,
}

/// Truncates `rows` to [`MOST_LINES`]. If any are dropped, the last row says so.
pub fn truncate<Row: From<&'static str>>(rows: &mut Vec<Row>) {
    if rows.len() > MOST_LINES {
        rows.truncate(MOST_LINES - 1);
        rows.push("(further differences are not shown)".into());
    }
}

/// Joins `rows` into a text of at most [`MOST_LINES`] lines.
pub fn join_truncated(mut rows: Vec<String>) -> String {
    truncate(&mut rows);
    rows.join("\n")
}
