//! Formats a line-by-line diff.

use std::borrow::Cow;

use super::display::{MAX_LINES, Style, join_truncated};
use super::visible::Escaper;
use crate::engine::align::{self, ChangedLines, LineOp, in_order};
use crate::engine::patterns::line::PatternLine;

/// The number of unchanged lines that are shown before and after a change.
const CONTEXT: usize = 3;
/// The maximum number of removed or added lines that are shown for one change, so that a long
/// removal leaves room for the lines that replace it.
const MAX_RUN: usize = 60;

/// A line and its line number. If a text ends in a newline, its last line is empty.
pub struct NumberedLine<'a> {
    pub number: usize,
    pub text: Cow<'a, str>,
}

/// Returns the diff of two plain texts.
pub fn of_texts(expected: &str, actual: &str, style: Style) -> String {
    let pattern: Vec<PatternLine> = expected.split('\n').map(PatternLine::literal).collect();
    let lines: Vec<&str> = actual.split('\n').collect();
    render(&in_order::align(&pattern, &lines), &numbered(expected), &numbered(actual), style)
}

fn numbered(text: &str) -> Vec<NumberedLine<'_>> {
    let lines = (1..).zip(text.split('\n'));
    lines.map(|(number, text)| NumberedLine { number, text: text.into() }).collect()
}

/// Formats the alignment `ops` as a diff.
pub fn render(
    ops: &[LineOp],
    expected: &[NumberedLine],
    actual: &[NumberedLine],
    style: Style,
) -> String {
    let legend = [Sign::Minus.paint("- expected", style), Sign::Plus.paint("+ actual", style)];
    let mut rows = vec![legend.join(" ")];
    let runs: Vec<&[LineOp]> = align::runs(ops).collect();
    for (index, run) in runs.iter().enumerate() {
        if rows.len() > MAX_LINES {
            break;
        }
        if run[0].is_change() {
            rows.extend(changed_rows(run, expected, actual, style));
        } else {
            let after_change = if index > 0 { CONTEXT } else { 0 };
            let before_change = if index + 1 < runs.len() { CONTEXT } else { 0 };
            rows.extend(context_rows(run, expected, after_change, before_change));
        }
    }
    join_truncated(rows)
}

/// Formats the `first` lines at the start of a run of unchanged lines, and the `last` lines at its
/// end.
fn context_rows(
    run: &[LineOp],
    expected: &[NumberedLine],
    first: usize,
    last: usize,
) -> Vec<String> {
    let mut rows = Vec::new();
    for (position, line) in run.iter().filter_map(|op| op.kept_line()).enumerate() {
        let is_near_change = position < first || position + last >= run.len();
        if is_near_change && !is_final_newline(expected, line) {
            let NumberedLine { number, text } = &expected[line];
            rows.push(format!("{number:>6}   {}", Escaper::default().excerpt(text, 0)));
        } else if !is_near_change && position == first && first > 0 && last > 0 {
            rows.push("      :".into());
        }
    }
    rows
}

fn changed_rows(
    run: &[LineOp],
    expected: &[NumberedLine],
    actual: &[NumberedLine],
    style: Style,
) -> Vec<String> {
    let changed = ChangedLines::of(run);
    let removed = Side { sign: Sign::Minus, lines: expected, changed: &changed.removed };
    let added = Side { sign: Sign::Plus, lines: actual, changed: &changed.added };
    let escaper = Escaper::for_changed(removed.shown_texts().chain(added.shown_texts()));
    let mut rows = removed.rows(&added, &escaper, style);
    rows.extend(added.rows(&removed, &escaper, style));
    rows
}

/// Either the removed lines or the added lines of one change.
struct Side<'a> {
    sign: Sign,
    lines: &'a [NumberedLine<'a>],
    /// The indices in `lines` of the lines that changed.
    changed: &'a [usize],
}

impl Side<'_> {
    fn shown_texts(&self) -> impl Iterator<Item = &str> {
        self.changed.iter().take(MAX_RUN).map(|&index| &*self.lines[index].text)
    }

    fn rows(&self, other: &Side, escaper: &Escaper, style: Style) -> Vec<String> {
        let mut rows = Vec::new();
        let mut counterparts = other.shown_texts();
        for &index in self.changed.iter().take(MAX_RUN) {
            let NumberedLine { number, text } = &self.lines[index];
            let pairs = text.chars().zip(counterparts.next().unwrap_or_default().chars());
            let same_start = pairs.take_while(|(ours, theirs)| ours == theirs).count();
            rows.push(if !is_final_newline(self.lines, index) {
                self.sign.row(&number.to_string(), &escaper.excerpt(text, same_start), style)
            } else if self.lines.len() > 1 {
                self.sign.row("", "(a newline at the end)", style)
            } else {
                self.sign.row("", "(nothing)", style)
            });
        }
        if self.changed.len() > MAX_RUN {
            let more = self.changed.len() - MAX_RUN;
            rows.push(self.sign.row("", &format!("(and {more} more lines)"), style));
        }
        rows
    }
}

#[derive(Clone, Copy)]
enum Sign {
    Minus,
    Plus,
}

impl Sign {
    fn row(self, number: &str, text: &str, style: Style) -> String {
        let sign = match self {
            Self::Minus => '-',
            Self::Plus => '+',
        };
        self.paint(&format!("{number:>6} {sign} {text}"), style)
    }

    fn paint(self, text: &str, style: Style) -> String {
        const RED: &str = "\x1b[31m";
        const GREEN: &str = "\x1b[32m";
        const RESET: &str = "\x1b[0m";
        match self {
            _ if !style.color => text.to_owned(),
            Self::Minus => format!("{RED}{text}{RESET}"),
            Self::Plus => format!("{GREEN}{text}{RESET}"),
        }
    }
}

fn is_final_newline(lines: &[NumberedLine], index: usize) -> bool {
    index + 1 == lines.len() && lines[index].text.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the rows of a diff, without the legend and the left margin.
    fn rows(expected: &str, actual: &str) -> Vec<String> {
        let diff = of_texts(expected, actual, Style { color: false });
        diff.lines().skip(1).map(|row| row.trim_start().to_owned()).collect()
    }

    #[test]
    fn lines_far_from_a_change_are_left_out() {
        let rows = rows("a\n1\n2\n3\n4\n5\n6\n7\nb\n", "A\n1\n2\n3\n4\n5\n6\n7\nB\n");
        assert_eq!(rows[..2], ["1 - a", "1 + A"]);
        assert_eq!(rows[4..7], ["4   3", ":", "6   5"]);
        assert_eq!(rows[9..], ["9 - b", "9 + B"]);
    }

    #[test]
    fn an_invisible_character_never_looks_like_its_mark() {
        assert_eq!(rows("a\rb", r"a\rb"), [r"1 - a\rb", r"1 + a\\rb"]);
        assert_eq!(rows("a\tb", "a→b"), ["1 - a→b", r"1 + a\u{2192}b"]);
        assert_eq!(rows("a·", "a "), [r"1 - a\u{b7}", "1 + a·"]);
        assert_eq!(rows("\u{200b}", r"\u{200b}"), [r"1 - \u{200b}", r"1 + \\u{200b}"]);
    }

    #[test]
    fn marks_are_not_escaped_if_no_character_is_invisible() {
        assert_eq!(rows(r"C:\a → b", r"C:\a · b"), [r"1 - C:\a → b", r"1 + C:\a · b"]);
    }
}
