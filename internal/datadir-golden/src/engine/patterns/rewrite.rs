//! Builds the pattern that an update stores. It keeps the old lines that still match, and takes the
//! other lines from the output.

use super::renumber::renumbered_lines;
use super::text_pattern::TextPattern;
use super::tokens::Tokens;
use crate::engine::align::{self, ChangedLines, LineOp};

/// Returns the new pattern, given the alignment `ops` of `old` with the output `lines`.
pub fn merge(
    old: &TextPattern,
    lines: &[&str],
    ops: &[LineOp],
    tokens: &Tokens,
    unordered: bool,
) -> String {
    // If order matters, a new line is compared only with the old lines that were removed at the
    // same position.
    let regions: Vec<&[LineOp]> = if unordered { vec![ops] } else { align::runs(ops).collect() };
    let mut renumbered = vec![None; lines.len()];
    for ops in regions {
        for (actual, written) in renumbered_lines(old, lines, &ChangedLines::of(ops), tokens) {
            renumbered[actual] = Some(written);
        }
    }

    let mut writer = Writer { tokens, written: Vec::new(), new_lines: Vec::new() };
    let mut rest = ops;
    while let Some(&op) = rest.first() {
        if let Some((written, op_count)) = whole_written_line(old, rest) {
            writer.push_pattern(written);
            rest = &rest[op_count..];
            continue;
        }
        if let LineOp::Keep { actual, .. } | LineOp::Add { actual } = op {
            match &renumbered[actual] {
                Some(written) => writer.push_pattern(written),
                None => writer.new_lines.push(lines[actual]),
            }
        }
        rest = &rest[1..];
    }
    writer.finish()
}

/// Checks whether `ops` starts by keeping a whole line of the golden file. If so, returns that line
/// and its number of ops, which is more than one if it has a variable with a multi-line value.
fn whole_written_line<'a>(old: &TextPattern<'a>, ops: &[LineOp]) -> Option<(&'a str, usize)> {
    let first = ops.first()?.kept_line()?;
    let origin = old.origins[first];
    let start = old.origins.partition_point(|&other| other < origin);
    let end = old.origins.partition_point(|&other| other <= origin);
    for line in start..end {
        if ops.get(line - start)?.kept_line()? != line {
            return None;
        }
    }
    Some((old.written[origin], end - start))
}

struct Writer<'a> {
    tokens: &'a Tokens,
    written: Vec<String>,
    /// Output lines that have not been escaped yet. They are escaped together, because a variable's
    /// value may span several lines.
    new_lines: Vec<&'a str>,
}

impl Writer<'_> {
    fn push_pattern(&mut self, line: &str) {
        self.escape_new_lines();
        self.written.push(line.to_owned());
    }

    fn escape_new_lines(&mut self) {
        if !self.new_lines.is_empty() {
            self.written.push(self.tokens.escape(&self.new_lines.join("\n")));
            self.new_lines.clear();
        }
    }

    fn finish(mut self) -> String {
        self.escape_new_lines();
        self.written.join("\n")
    }
}
