//! The style and the length limit of a diff.

/// The maximum number of lines in one diff, description of a tree, or error from `assert_with`.
pub const MAX_LINES: usize = 200;

/// How a diff is displayed.
#[derive(Clone, Copy)]
pub struct Style {
    pub color: bool,
}

/// Truncates `rows` to [`MAX_LINES`]. If any are dropped, the last row says so.
pub fn truncate<Row: From<&'static str>>(rows: &mut Vec<Row>) {
    if rows.len() > MAX_LINES {
        rows.truncate(MAX_LINES - 1);
        rows.push("(further differences are not shown)".into());
    }
}

/// Joins `rows` into a text of at most [`MAX_LINES`] lines.
pub fn join_truncated(mut rows: Vec<String>) -> String {
    truncate(&mut rows);
    rows.join("\n")
}
