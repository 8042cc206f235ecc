//! Parses the bracketed tokens in a pattern, and escapes text so that it matches only itself.
//!
//! Users' files depend on this syntax, so its meaning must never change.

use std::borrow::Cow;

use super::raw_bytes;
use crate::engine::mentions::is_separate_value;

/// The token that matches any part of a line.
pub const WILDCARD: &str = "[..]";
/// The line that matches any number of lines.
pub const GAP: &str = "...";

/// The variables and escapes that one comparison recognizes.
#[derive(Default)]
pub struct Tokens {
    variables: Vec<Variable>,
    /// Whether escapes such as `[%FF]` represent bytes. They do only in the files of
    /// `assert_output`.
    has_bytes: bool,
}

struct Variable {
    name: String,
    value: String,
}

/// A token, or a run of plain text between tokens.
pub struct Piece<'a> {
    pub written: &'a str,
    pub meaning: Meaning<'a>,
}

/// What a piece of a pattern matches.
pub enum Meaning<'a> {
    Wildcard,
    /// Text that matches itself.
    Plain,
    /// The text that a variable or an escape represents.
    Value(Cow<'a, str>),
}

/// Returns whether `name` is allowed as the name of a variable.
pub fn is_variable_name(name: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    !name.is_empty() && name.chars().all(is_allowed)
}

impl Tokens {
    pub fn with_bytes() -> Self {
        Self { has_bytes: true, ..Self::default() }
    }

    /// Defines a variable, and replaces any earlier variable with the same name.
    pub fn define(&mut self, name: &str, value: &str) {
        self.variables.retain(|earlier| earlier.name != name);
        self.variables.push(Variable { name: name.to_owned(), value: value.to_owned() });
    }

    /// Splits one line of a pattern into pieces.
    pub(super) fn pieces<'a>(&'a self, mut line: &'a str) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        while let Some(c) = line.chars().next() {
            let piece = self.token_at(line).unwrap_or_else(|| {
                let start = c.len_utf8();
                let end = line[start..].find('[').map_or(line.len(), |bracket| start + bracket);
                Piece { written: &line[..end], meaning: Meaning::Plain }
            });
            line = &line[piece.written.len()..];
            pieces.push(piece);
        }
        pieces
    }

    /// Returns the token at the start of `text`, if there is one.
    fn token_at<'a>(&'a self, text: &'a str) -> Option<Piece<'a>> {
        let inside = text.strip_prefix('[')?;
        if text.starts_with(WILDCARD) {
            return Some(Piece { written: WILDCARD, meaning: Meaning::Wildcard });
        }
        let token_for = |value: Cow<'a, str>, length: usize| {
            Some(Piece { written: &text[..length], meaning: Meaning::Value(value) })
        };
        if self.has_bytes {
            if let Some((value, length)) = raw_bytes::unescape(text) {
                return token_for(value.into(), length);
            }
        }
        let escapes = [("[", "["), (".", ".")];
        let variables = self.variables.iter().map(|var| (var.name.as_str(), var.value.as_str()));
        for (name, value) in escapes.into_iter().chain(variables) {
            if inside.strip_prefix(name).is_some_and(|rest| rest.starts_with(']')) {
                return token_for(value.into(), name.len() + "[]".len());
            }
        }
        None
    }

    /// Returns a pattern that matches exactly `text`, with variables in place of their values.
    pub(super) fn escape(&self, text: &str) -> String {
        let mut pattern = String::new();
        let mut offset = 0;
        let may_start_token = self.first_bytes_of_tokens();
        while let Some(c) = text[offset..].chars().next() {
            let rest = &text[offset..];
            let plain = rest.bytes().position(|byte| may_start_token[usize::from(byte)]);
            let plain = plain.unwrap_or(rest.len());
            if plain > 0 {
                pattern.push_str(&rest[..plain]);
                offset += plain;
                continue;
            }
            if let Some(Variable { name, value }) = self.variable_at(text, offset) {
                pattern.extend(["[", name, "]"]);
                offset += value.len();
                continue;
            }
            if self.token_at(rest).is_some() {
                pattern.push_str("[[]");
            } else if self.has_bytes && raw_bytes::needs_escape(c) {
                pattern.push_str(&raw_bytes::escape(c));
            } else {
                pattern.push(c);
            }
            offset += c.len_utf8();
        }
        let escape_gap = |line| if line == GAP { "[.].." } else { line };
        let lines: Vec<&str> = pattern.split('\n').map(escape_gap).collect();
        lines.join("\n")
    }

    /// Like [`escape`](Self::escape), but much faster, for a text that consists only of digits.
    pub(super) fn escape_number<'t>(&self, number: &'t str) -> Cow<'t, str> {
        match self.variable_at(number, 0) {
            Some(variable) => format!("[{}]", variable.name).into(),
            None => number.into(),
        }
    }

    /// Returns, for each byte, whether text that [`Self::escape`] replaces can start with it.
    fn first_bytes_of_tokens(&self) -> [bool; 256] {
        let mut is_first = [false; 256];
        is_first[usize::from(b'[')] = true;
        for &byte in &raw_bytes::FIRST_BYTES {
            is_first[usize::from(byte)] = true;
        }
        for variable in &self.variables {
            if let Some(&byte) = variable.value.as_bytes().first() {
                is_first[usize::from(byte)] = true;
            }
        }
        is_first
    }

    /// Formats an output line for a diff. Raw bytes are escaped as in a golden file, and nothing
    /// else changes.
    pub(super) fn show<'t>(&self, line: &'t str) -> Cow<'t, str> {
        if !self.has_bytes || !line.contains(raw_bytes::needs_escape) {
            return line.into();
        }
        let escape_char =
            |c| if raw_bytes::needs_escape(c) { raw_bytes::escape(c) } else { c.into() };
        line.chars().map(escape_char).collect()
    }

    /// Returns the variable whose value appears at `offset`, and is not part of a longer number,
    /// word or path. The longest value wins, and then the variable that was defined last.
    fn variable_at(&self, text: &str, offset: usize) -> Option<&Variable> {
        let (before, rest) = text.split_at(offset);
        let appears_here = |variable: &&Variable| {
            let after = rest.strip_prefix(&variable.value);
            after.is_some_and(|after| is_separate_value(before, &variable.value, after))
        };
        self.variables.iter().filter(appears_here).max_by_key(|variable| variable.value.len())
    }
}
