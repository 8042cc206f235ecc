//! Formats diff lines for people to read: adds color, and makes invisible characters visible.

use anstyle::{AnsiColor, Style};
use similar::ChangeTag;

use super::hunks::Line;

const TAB_SYMBOL: char = '⇥';
const SPACE_SYMBOL: char = '·';
/// The start of Unicode's Control Pictures block, which is in the same order as the ASCII control
/// characters.
const CONTROL_PICTURES: u32 = 0x2400;

pub fn style_of(line: &Line) -> Style {
    match line.tag {
        ChangeTag::Equal => Style::new(),
        ChangeTag::Delete => AnsiColor::Red.on_default(),
        ChangeTag::Insert => AnsiColor::Green.on_default(),
    }
}

/// Formats the text of a line, without its `+` or `-` sign and its final newline.
pub fn line(line: &Line) -> String {
    let plain = style_of(line);
    let text = line.text();
    let start_of_trailing_space =
        if line.tag == ChangeTag::Equal { text.len() } else { text.trim_end().len() };
    let mut highlighted = String::new();
    let mut offset = 0;
    for span in &line.spans {
        let mut shown = String::new();
        for character in span.text.chars() {
            match character {
                '\n' => {}
                ' ' if offset >= start_of_trailing_space => shown.push(SPACE_SYMBOL),
                _ => push_visible(character, &mut shown),
            }
            offset += character.len_utf8();
        }
        let style = if span.is_changed_word { plain.invert() } else { plain };
        highlighted += &format!("{style}{shown}{style:#}");
    }
    highlighted
}

/// Replaces the invisible characters in `text`, such as a file name from a test's output, with
/// symbols.
pub fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        push_visible(character, &mut shown);
    }
    shown
}

/// Appends `character`, or a symbol for it if it is invisible. Control characters are replaced too,
/// so that an escape sequence in a test's output cannot hide part of the diff.
fn push_visible(character: char, shown: &mut String) {
    let code = u32::from(character);
    match character {
        '\t' => shown.extend([TAB_SYMBOL, ' ', ' ', ' ']),
        '\0'..' ' => shown.extend(char::from_u32(CONTROL_PICTURES + code)),
        _ if is_misleading(character) => *shown += &format!("<U+{code:04X}>"),
        _ => shown.push(character),
    }
}

/// Returns `true` if `character` is invisible, or looks like the symbol for an invisible character.
/// For example, a real `⇥` in the text would be mistaken for a tab.
fn is_misleading(character: char) -> bool {
    let is_symbol = matches!(character, TAB_SYMBOL | '\u{2400}'..='\u{241f}');
    let has_no_width = matches!(
        character,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}'
    );
    let is_odd_space = character.is_whitespace() && character != ' ';
    is_symbol || has_no_width || is_odd_space || character.is_control()
}
