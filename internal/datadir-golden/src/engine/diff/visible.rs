//! Formats a line so that every character is visible, and no two characters look the same.

/// The maximum number of characters that are shown of one line.
const WIDTH: usize = 200;
const TAB: char = '→';
const TRAILING_SPACE: char = '·';

/// Escapes a group of lines that are displayed together.
#[derive(Default)]
pub(super) struct Escaper {
    marks_trailing_spaces: bool,
    /// The characters that represent an invisible character in this group of lines. If a line
    /// really contains one of them, it is escaped. Otherwise a tab would look like an arrow, and a
    /// carriage return like `\` followed by `r`.
    marks: String,
}

/// Escapes and truncates text that is displayed outside a diff, such as a file name.
pub fn excerpt(line: &str) -> String {
    Escaper::for_changed([line]).excerpt(line, 0)
}

impl Escaper {
    /// Creates an escaper for the removed and added lines of one change.
    pub fn for_changed<'a>(lines: impl IntoIterator<Item = &'a str>) -> Self {
        let mut marks = String::new();
        for line in lines {
            if line.ends_with(' ') {
                marks.push(TRAILING_SPACE);
            }
            if line.contains('\t') {
                marks.push(TAB);
            }
            if line.contains(needs_escape) {
                marks.push('\\');
            }
        }
        Self { marks_trailing_spaces: true, marks }
    }

    /// Returns the escaped part of `line` around the character at index `focus`.
    pub fn excerpt(&self, line: &str, focus: usize) -> String {
        let start = if focus < WIDTH * 3 / 4 { 0 } else { focus - WIDTH / 4 };
        let trimmed_length = line.trim_end_matches(' ').len();
        let mut shown = String::new();
        if start > 0 {
            shown += &format!("(from column {}) …", start + 1);
        }
        let mut chars = line.char_indices().skip(start);
        for (offset, c) in chars.by_ref().take(WIDTH) {
            if self.marks_trailing_spaces && offset >= trimmed_length {
                shown.push(TRAILING_SPACE);
            } else if c == '\t' {
                shown.push(TAB);
            } else if needs_escape(c) {
                shown += &c.escape_debug().to_string();
            } else if self.marks.contains(c) {
                shown += &c.escape_default().to_string();
            } else {
                shown.push(c);
            }
        }
        if chars.next().is_some() {
            shown.push('…');
        }
        shown
    }
}

/// Returns whether `c` is invisible, such as a control character, an unusual space or a zero-width
/// character. A tab does not count, because it has its own symbol.
fn needs_escape(c: char) -> bool {
    !matches!(c, '\t' | '\\' | '"' | '\'') && c.escape_debug().len() > 1
}
