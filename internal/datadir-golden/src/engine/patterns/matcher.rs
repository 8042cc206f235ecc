//! Matches, diffs and rewrites a whole pattern.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::text_pattern::TextPattern;
use super::tokens::Tokens;
use super::{matching, rewrite};
use crate::engine::align::{LineOp, any_order, in_order};
use crate::engine::conflicts;
use crate::engine::diff::{self, NumberedLine, Style};
use crate::engine::leniency::{BLANKS, Leniency};

/// The variables and options with which one comparison matches patterns.
#[derive(Default)]
pub struct Matcher {
    pub tokens: Tokens,
    pub leniency: Leniency,
    pub unordered: bool,
}

/// A part of a file, and the line number at which it starts.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    pub text: &'a str,
    pub first_line: usize,
}

impl Matcher {
    /// Returns whether `actual` matches `pattern`.
    pub fn matches(&self, pattern: &str, actual: &str) -> bool {
        let pattern = self.normalize(pattern);
        let pattern = self.parse(&pattern);
        let actual = self.normalize(actual);
        if self.matches_parsed(&pattern, &actual) {
            return true;
        }
        // A final `[..]` line may match a blank line, which trimming has removed from the output
        // but not from the pattern.
        self.leniency.trim_line_ends && self.matches_parsed(&pattern, &format!("{actual}\n"))
    }

    /// Returns a pattern that matches `actual` and keeps as much of `old` as it can.
    pub fn rewrite(&self, old: &str, actual: &str) -> String {
        // If the output has conflict markers too, they are content and not the remains of a merge.
        if conflicts::first_marker(actual).is_some() {
            return self.rewrite_closest(&[old.to_owned()], actual);
        }
        self.rewrite_closest(&conflicts::resolutions(old), actual)
    }

    /// Rewrites the closest of several versions of a pattern, such as the sides of a merge
    /// conflict. The closest one keeps the most lines, or on a tie changes the fewest. `versions`
    /// must not be empty.
    pub(super) fn rewrite_closest(&self, versions: &[String], actual: &str) -> String {
        let actual = self.normalize(actual);
        let versions: Vec<String> = versions.iter().map(|old| self.normalize(old)).collect();
        let mut alignments = Vec::new();
        for old in &versions {
            let old = self.parse(old);
            let ops = self.align(&old, &old.lines_to_match(&actual));
            alignments.push((old, ops));
        }
        let closest = alignments.iter().min_by_key(|(_, ops)| {
            let changes = ops.iter().filter(|op| op.is_change()).count();
            (Reverse(ops.len() - changes), changes)
        });
        let (old, ops) = closest.expect("there is at least one version");
        let lines = old.lines_to_match(&actual);
        let merged = rewrite::merge(old, &lines, ops, &self.tokens, self.unordered);
        // The merged pattern can fail to match, because a trailing `...` has a different meaning
        // once lines are added after it. The next run must pass, so in that case the output is
        // stored without wildcards.
        if self.matches_parsed(&self.parse(&merged), &actual) {
            merged
        } else {
            self.tokens.escape(&actual)
        }
    }

    /// Returns a diff of `pattern` and `actual`.
    pub fn diff(&self, pattern: &str, actual: &str, style: Style) -> String {
        let whole = |text| Section { text, first_line: 1 };
        self.diff_sections(whole(pattern), whole(actual), style)
    }

    pub(super) fn diff_sections(&self, expected: Section, actual: Section, style: Style) -> String {
        let pattern = self.normalize(expected.text);
        let pattern = self.parse(&pattern);
        let output = self.normalize(actual.text);
        let lines = pattern.lines_to_match(&output);

        let numbers = self.line_numbers(expected, pattern.written.len());
        let mut old = Vec::new();
        for &origin in &pattern.origins {
            old.push(NumberedLine {
                number: numbers[origin],
                text: pattern.written[origin].into(),
            });
        }
        let mut lines_with_tokens = HashSet::new();
        for &line in &pattern.written {
            if line.contains('[') {
                lines_with_tokens.insert(line);
            }
        }
        let mut new = Vec::new();
        for (line, number) in lines.iter().zip(self.line_numbers(actual, lines.len())) {
            let mut text = self.tokens.show(line);
            // Literal `[ID]` in the output must not look like the variable `[ID]` in the pattern.
            if lines_with_tokens.contains(&*text) {
                text = self.tokens.escape(line).into();
            }
            new.push(NumberedLine { number, text });
        }
        diff::render(&self.align(&pattern, &lines), &old, &new, style)
    }

    /// Returns whether all blank lines are ignored. `trim_line_ends` ignores blank lines at the
    /// end, and with `unordered` any line could be at the end.
    fn drops_blank_lines(&self) -> bool {
        self.leniency.trim_line_ends && self.unordered
    }

    fn normalize(&self, text: &str) -> String {
        let normal = self.leniency.normalize(text);
        if !self.drops_blank_lines() {
            return normal;
        }
        normal.split_inclusive('\n').filter(|&line| line != "\n").collect()
    }

    /// Returns the line numbers in the file of the first `count` lines that remain after `section`
    /// is normalized.
    fn line_numbers(&self, section: Section, count: usize) -> Vec<usize> {
        let mut lines = section.text.split('\n');
        let mut numbers = Vec::new();
        let mut number = section.first_line;
        while numbers.len() < count {
            let is_blank = |line: &str| line.trim_end_matches(BLANKS).is_empty();
            let is_dropped = self.drops_blank_lines() && lines.next().is_some_and(is_blank);
            if !is_dropped {
                numbers.push(number);
            }
            number += 1;
        }
        numbers
    }

    fn parse<'a>(&self, pattern: &'a str) -> TextPattern<'a> {
        TextPattern::parse(pattern, &self.tokens, self.leniency.trim_line_ends)
    }

    fn matches_parsed(&self, pattern: &TextPattern, actual: &str) -> bool {
        let lines = pattern.lines_to_match(actual);
        if self.unordered {
            matching::in_any_order(&pattern.lines, &lines)
        } else {
            matching::in_order(&pattern.lines, &lines)
        }
    }

    fn align(&self, pattern: &TextPattern, lines: &[&str]) -> Vec<LineOp> {
        if self.unordered {
            any_order::align(&pattern.lines, lines)
        } else {
            in_order::align(&pattern.lines, lines)
        }
    }
}
