//! A JSON value, and its text.

use std::borrow::Cow;

pub enum Value<'a> {
    /// `null`, `true` or `false`.
    Word(&'a str),
    /// As it was written.
    Number(&'a str),
    String(Cow<'a, str>),
    Array(Vec<Value<'a>>),
    /// Sorted by key.
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

impl Value<'_> {
    /// As a file: two spaces to a level, and a final newline.
    pub fn indented(&self) -> String {
        let mut text = String::new();
        self.write(&mut text, Some(0), usize::MAX);
        text + "\n"
    }

    /// On one line, and cut short soon after this many bytes.
    pub fn start(&self, limit: usize) -> String {
        let mut text = String::new();
        self.write(&mut text, None, limit);
        text
    }

    fn write(&self, text: &mut String, depth: Option<usize>, limit: usize) {
        let (brackets, count) = match self {
            Self::Word(written) | Self::Number(written) => return text.push_str(written),
            Self::String(string) => return write_string(string, text),
            Self::Array(items) => (['[', ']'], items.len()),
            Self::Object(members) => (['{', '}'], members.len()),
        };
        let new_line = |text: &mut String, depth: Option<usize>| {
            if let Some(depth) = depth {
                text.push('\n');
                (0..depth).for_each(|_| text.push_str("  "));
            }
        };
        let inner = depth.map(|depth| depth + 1);
        text.push(brackets[0]);
        for index in 0..count {
            if text.len() > limit {
                return;
            }
            if index > 0 {
                text.push_str(if depth.is_some() { "," } else { ", " });
            }
            new_line(text, inner);
            match self {
                Self::Object(members) => {
                    write_string(&members[index].0, text);
                    text.push_str(": ");
                    members[index].1.write(text, inner, limit);
                }
                Self::Array(items) => items[index].write(text, inner, limit),
                _ => {}
            }
        }
        new_line(text, depth.filter(|_| count > 0));
        text.push(brackets[1]);
    }
}

pub fn write_string(string: &str, text: &mut String) {
    text.push('"');
    for c in string.chars() {
        match c {
            '"' | '\\' => text.extend(['\\', c]),
            '\n' => text.push_str("\\n"),
            '\r' => text.push_str("\\r"),
            '\t' => text.push_str("\\t"),
            ..' ' => text.push_str(&format!("\\u{:04x}", c as u32)),
            _ => text.push(c),
        }
    }
    text.push('"');
}
