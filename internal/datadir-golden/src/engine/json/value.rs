//! Represents and formats a JSON value.

use std::borrow::Cow;

use super::object::Object;

/// A JSON value that borrows from the text that it was parsed from.
#[derive(PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    /// A number, exactly as it was written.
    Number(&'a str),
    String(Cow<'a, str>),
    Array(Vec<Value<'a>>),
    Object(Object<'a, Value<'a>>),
}

#[derive(Clone, Copy)]
enum Layout {
    OneLine,
    Indented { depth: usize },
}

impl Value<'_> {
    /// Formats the value for a golden file, with two spaces of indentation per level and a final
    /// newline.
    pub fn indented(&self) -> String {
        let mut text = String::new();
        self.write(Layout::Indented { depth: 0 }, &mut text);
        text + "\n"
    }

    pub(super) fn on_one_line(&self) -> String {
        let mut text = String::new();
        self.write(Layout::OneLine, &mut text);
        text
    }

    fn write(&self, layout: Layout, text: &mut String) {
        match self {
            Self::Null => text.push_str("null"),
            Self::Bool(value) => text.push_str(&value.to_string()),
            Self::Number(written) => text.push_str(written),
            Self::String(string) => text.push_str(&quoted(string)),
            Self::Array(items) => {
                text.push('[');
                for (index, item) in items.iter().enumerate() {
                    layout.start_item(index, text);
                    item.write(layout.deeper(), text);
                }
                layout.end_items(items.len(), text);
                text.push(']');
            }
            Self::Object(members) => {
                text.push('{');
                for (index, (key, value)) in members.iter().enumerate() {
                    layout.start_item(index, text);
                    text.push_str(&quoted(key));
                    text.push_str(": ");
                    value.write(layout.deeper(), text);
                }
                layout.end_items(members.len(), text);
                text.push('}');
            }
        }
    }
}

impl Layout {
    fn deeper(self) -> Self {
        match self {
            Self::OneLine => Self::OneLine,
            Self::Indented { depth } => Self::Indented { depth: depth + 1 },
        }
    }

    fn start_item(self, index: usize, text: &mut String) {
        if index > 0 {
            text.push_str(if matches!(self, Self::OneLine) { ", " } else { "," });
        }
        self.deeper().break_line(text);
    }

    fn end_items(self, count: usize, text: &mut String) {
        if count > 0 {
            self.break_line(text);
        }
    }

    fn break_line(self, text: &mut String) {
        if let Self::Indented { depth } = self {
            text.push('\n');
            text.push_str(&"  ".repeat(depth));
        }
    }
}

/// Formats `string` as a JSON string, with quotes and escapes.
pub fn quoted(string: &str) -> String {
    let mut text = String::from('"');
    for c in string.chars() {
        match c {
            '"' | '\\' => text.extend(['\\', c]),
            '\n' => text.push_str("\\n"),
            '\r' => text.push_str("\\r"),
            '\t' => text.push_str("\\t"),
            ..' ' => text.push_str(&format!("\\u{:04x}", u32::from(c))),
            _ => text.push(c),
        }
    }
    text.push('"');
    text
}
