//! What people read about a mismatch: bounded, and with nothing invisible.
//!
//! It is our own, as it must also show a pattern beside output (see `align`), and as every user's
//! build would pay for a crate.

mod bytes;
mod lines;
mod visible;

pub use bytes::{ByteSample, of_bytes};
pub use lines::of_texts;
pub(super) use lines::{NumberedLine, render};
pub use visible::excerpt;

pub const MOST_LINES: usize = 200;

#[derive(Clone, Copy)]
pub struct Style {
    pub color: bool,
}

/// Cuts the rows down to [`MOST_LINES`], of which the last says so.
pub fn truncate<Row: From<&'static str>>(rows: &mut Vec<Row>) {
    if rows.len() > MOST_LINES {
        rows.truncate(MOST_LINES - 1);
        rows.push("(further differences are not shown)".into());
    }
}

/// At most [`MOST_LINES`] lines.
pub fn bounded(mut rows: Vec<String>) -> String {
    truncate(&mut rows);
    rows.join("\n")
}
