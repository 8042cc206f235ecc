//! A stored text, read as a pattern. Users' stored files depend on it: what a file means never changes.

use std::mem;

use super::line::PatternLine;
use super::tokens::{GAP, Meaning, Tokens};

pub struct TextPattern<'a> {
    /// The file's lines, as written.
    pub written: Vec<&'a str>,
    /// One for each of those, and more where a variable's value has several lines.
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

    /// The written line that this one of `lines` comes from.
    pub fn as_written(&self, line: usize) -> &'a str {
        self.written[self.origins[line]]
    }

    /// The output's lines. The last is empty if the output ends in a newline, as is the pattern's.
    pub fn lines_to_match<'t>(&self, actual: &'t str) -> Vec<&'t str> {
        let mut lines: Vec<&str> = actual.split('\n').collect();
        // A closing `...` also takes a last line that has no newline.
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
