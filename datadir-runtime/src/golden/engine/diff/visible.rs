//! Shows a line so that every character in it can be seen, and told from any other.

use std::collections::HashSet;

/// Characters shown of one line.
const WIDTH: usize = 200;
const TAB: char = '→';
const TRAILING_SPACE: char = '·';

/// How the lines that are shown together are spelt.
#[derive(Default)]
pub(super) struct Spelling {
    marks_trailing_spaces: bool,
    /// The characters that stand for an invisible one in those lines. Where a line really holds one
    /// of them it is escaped, or a tab would look like an arrow, and a CR like `\` and `r`.
    marks: HashSet<char>,
}

/// The start of a name or a line that is shown by itself.
pub fn excerpt(line: &str) -> String {
    Spelling::for_changed([line]).excerpt(line, 0)
}

impl Spelling {
    pub fn for_changed<'a>(lines: impl IntoIterator<Item = &'a str>) -> Self {
        let mut marks = HashSet::new();
        for line in lines {
            if line.ends_with(' ') {
                marks.insert(TRAILING_SPACE);
            }
            if line.contains('\t') {
                marks.insert(TAB);
            }
            if line.contains(needs_escape) {
                marks.insert('\\');
            }
        }
        Self { marks_trailing_spaces: true, marks }
    }

    /// The part of a line around the character with the index `focus`.
    pub fn excerpt(&self, line: &str, focus: usize) -> String {
        let start = if focus < WIDTH * 3 / 4 { 0 } else { focus - WIDTH / 4 };
        let trailing_spaces = line.trim_end_matches(' ').len();
        let mut shown = String::new();
        if start > 0 {
            shown += &format!("(from column {}) …", start + 1);
        }
        let mut chars = line.char_indices().skip(start);
        for (offset, c) in chars.by_ref().take(WIDTH) {
            if self.marks_trailing_spaces && offset >= trailing_spaces {
                shown.push(TRAILING_SPACE);
            } else if c == '\t' {
                shown.push(TAB);
            } else if needs_escape(c) {
                shown.extend(c.escape_debug());
            } else if self.marks.contains(&c) {
                shown.extend(c.escape_default());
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

/// Controls, odd spaces, and characters of no width.
fn needs_escape(c: char) -> bool {
    !matches!(c, '\t' | '\\' | '"' | '\'') && c.escape_debug().len() > 1
}
