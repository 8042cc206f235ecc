//! A diff of lines.

use std::io::{self, IsTerminal};

use crate::golden::patterns::align::{self, LineOp};
use crate::settings::Settings;

pub const MOST_LINES: usize = 200;
const CONTEXT: usize = 3;
/// The most lines of one sign in a row, so that a long removal leaves room for what replaced it.
const LONGEST_RUN: usize = 60;
/// Characters shown of one line.
const WIDTH: usize = 200;

#[derive(Clone, Copy)]
pub struct Style {
    pub color: bool,
}

impl Style {
    /// The harness prints a failure on stdout, or with `--nocapture` on stderr.
    pub fn of(settings: &Settings) -> Self {
        Self {
            color: !settings.golden.no_color
                && io::stdout().is_terminal()
                && io::stderr().is_terminal(),
        }
    }

    fn paint(self, color: &str, line: &str) -> String {
        if self.color { format!("\x1b[{color}m{line}\x1b[0m") } else { line.to_owned() }
    }
}

pub fn of_texts(expected: &str, actual: &str, style: Style) -> String {
    let (expected, actual): (Vec<&str>, Vec<&str>) =
        (expected.split('\n').collect(), actual.split('\n').collect());
    render(&align::texts(&expected, &actual), &expected, &actual, style)
}

pub fn render(ops: &[LineOp], expected: &[&str], actual: &[&str], style: Style) -> String {
    let is_change = |op: &LineOp| matches!(op, LineOp::Remove { .. } | LineOp::Add { .. });
    let mut rows =
        vec![format!("{} {}", style.paint("31", "- expected"), style.paint("32", "+ actual"))];
    let (mut index, mut shown_to) = (0, 0);
    while index < ops.len() && rows.len() <= MOST_LINES {
        let op = ops[index];
        if !is_change(&op) {
            let near = &ops[index.saturating_sub(CONTEXT)..ops.len().min(index + CONTEXT + 1)];
            if let LineOp::Keep { expected: line, .. } | LineOp::Gap { expected: line } = op
                && near.iter().any(is_change)
                && !is_final_newline(expected, line)
            {
                if index > shown_to && rows.len() > 1 {
                    rows.push("      :".into());
                }
                rows.push(format!("{:>6}   {}", line + 1, excerpt(expected[line], 0, false)));
                shown_to = index + 1;
            }
            index += 1;
            continue;
        }
        let change =
            &ops[index..index + ops[index..].iter().take_while(|op| is_change(op)).count()];
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        for op in change {
            match *op {
                LineOp::Remove { expected } => removed.push(expected),
                LineOp::Add { actual } => added.push(actual),
                _ => {}
            }
        }
        rows.extend(
            side('-', (&removed, expected), (&added, actual))
                .iter()
                .map(|row| style.paint("31", row)),
        );
        rows.extend(
            side('+', (&added, actual), (&removed, expected))
                .iter()
                .map(|row| style.paint("32", row)),
        );
        index += change.len();
        shown_to = index;
    }
    bounded(rows)
}

/// At most [`MOST_LINES`] lines, each ended.
pub fn bounded(mut rows: Vec<String>) -> String {
    if rows.len() > MOST_LINES {
        rows.truncate(MOST_LINES - 1);
        rows.push("(further differences are not shown)".into());
    }
    rows.join("\n") + "\n"
}

/// Some lines' indices, and all the lines.
type Side<'a> = (&'a [usize], &'a [&'a str]);

fn side(sign: char, (indices, lines): Side, (other_indices, other_lines): Side) -> Vec<String> {
    let mut rows = Vec::new();
    for (position, &index) in indices.iter().take(LONGEST_RUN).enumerate() {
        let counterpart = other_indices.get(position).map_or("", |&other| other_lines[other]);
        let same =
            lines[index].chars().zip(counterpart.chars()).take_while(|(a, b)| a == b).count();
        if !is_final_newline(lines, index) {
            rows.push(format!("{:>6} {sign} {}", index + 1, excerpt(lines[index], same, true)));
        } else if lines.len() > 1 {
            rows.push(format!("{:>6} {sign} (a newline at the end)", ""));
        } else {
            rows.push(format!("{:>6} {sign} (nothing)", ""));
        }
    }
    if indices.len() > LONGEST_RUN {
        rows.push(format!("{:>6} {sign} (and {} more lines)", "", indices.len() - LONGEST_RUN));
    }
    rows
}

fn is_final_newline(lines: &[&str], index: usize) -> bool {
    index + 1 == lines.len() && lines[index].is_empty()
}

/// The part of a line around the character `focus`, with what cannot be seen spelt out.
pub fn excerpt(line: &str, focus: usize, is_changed: bool) -> String {
    let start = if focus < WIDTH * 3 / 4 { 0 } else { focus - WIDTH / 4 };
    let trailing = line.trim_end_matches(' ').len();
    let mut shown =
        if start > 0 { format!("(from column {}) …", start + 1) } else { String::new() };
    let mut chars = line.char_indices().skip(start);
    for (offset, c) in chars.by_ref().take(WIDTH) {
        match c {
            ' ' if is_changed && offset >= trailing => shown.push('·'),
            '\t' => shown.push('→'),
            '\\' | '"' | '\'' => shown.push(c),
            // Escapes controls, odd spaces, and characters of no width.
            _ => shown.extend(c.escape_debug()),
        }
    }
    if chars.next().is_some() {
        shown.push('…');
    }
    shown
}
