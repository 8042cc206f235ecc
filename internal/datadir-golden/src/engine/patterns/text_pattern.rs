//! Parses a golden file as a pattern. Users' files depend on this syntax, so its meaning must never
//! change.

use std::mem;

use super::line::PatternLine;
use super::tokens::{GAP, Meaning, Tokens};

/// A parsed pattern.
pub struct TextPattern<'a> {
    /// The file's lines, as written.
    pub written: Vec<&'a str>,
    /// The parsed lines. A written line produces several if it contains a variable with a
    /// multi-line value.
    pub lines: Vec<PatternLine>,
    /// For each of `lines`, the index of the written line that it comes from.
    pub origins: Vec<usize>,
}

impl<'a> TextPattern<'a> {
    pub fn parse(text: &'a str, tokens: &Tokens, trims_line_ends: bool) -> Self {
        let written: Vec<&str> = text.split('\n').collect();
        let mut lines = Vec::new();
        let mut origins = Vec::new();
        for (origin, line) in written.iter().enumerate() {
            lines.extend(parse_line(line, tokens, trims_line_ends));
            origins.resize(lines.len(), origin);
        }
        Self { written, lines, origins }
    }

    /// Returns the written line that the parsed line at index `line` comes from.
    pub fn as_written(&self, line: usize) -> &'a str {
        self.written[self.origins[line]]
    }

    /// Splits the output into lines. As in the pattern, the last line is empty if the text ends in
    /// a newline.
    pub fn lines_to_match<'t>(&self, actual: &'t str) -> Vec<&'t str> {
        let mut lines: Vec<&str> = actual.split('\n').collect();
        // A trailing `...` also matches a last line that has no newline.
        if self.written.ends_with(&[GAP, ""]) && lines.last() != Some(&"") {
            lines.push("");
        }
        lines
    }
}

fn parse_line(written: &str, tokens: &Tokens, trims_end: bool) -> Vec<PatternLine> {
    if written == GAP {
        return vec![PatternLine::gap()];
    }
    let mut lines = Vec::new();
    let mut texts = Vec::new();
    let mut text = String::new();
    for piece in tokens.pieces(written) {
        match piece.meaning {
            Meaning::Plain => text.push_str(piece.written),
            Meaning::Wildcard => texts.push(mem::take(&mut text)),
            Meaning::Value(value) => {
                for (index, part) in value.split('\n').enumerate() {
                    if index > 0 {
                        texts.push(mem::take(&mut text));
                        lines.push(PatternLine::new(mem::take(&mut texts), trims_end));
                    }
                    text.push_str(part);
                }
            }
        }
    }
    texts.push(text);
    lines.push(PatternLine::new(texts, trims_end));
    lines
}
