//! A diff for people to read: bounded, and with nothing invisible.

use std::io::{self, IsTerminal};
use std::time::Instant;

use super::align::{self, Step};
use super::store::Entry;

pub(super) const MOST_LINES: usize = 200;
const CONTEXT: usize = 3;
/// The most lines of one sign in a row, so that a long removal leaves room for what replaced it.
const LONGEST_RUN: usize = 60;
/// Characters shown of one line.
const WIDTH: usize = 200;

#[derive(Clone, Copy)]
pub(super) struct Style {
    color: bool,
    /// Shared by all the files of a tree.
    deadline: Instant,
}

impl Style {
    pub fn of(entry: &Entry) -> Self {
        Self {
            color: !entry.test.settings.golden.no_color && io::stderr().is_terminal(),
            deadline: align::deadline(),
        }
    }

    fn paint(self, color: &str, line: &str) -> String {
        if self.color { format!("\x1b[{color}m{line}\x1b[0m") } else { line.to_owned() }
    }
}

pub(super) fn of_texts(expected: &str, actual: &str, style: Style) -> String {
    let (expected, actual): (Vec<&str>, Vec<&str>) =
        (expected.split('\n').collect(), actual.split('\n').collect());
    render(&align::texts(&expected, &actual, style.deadline), &expected, &actual, style)
}

pub(super) fn render(steps: &[Step], expected: &[&str], actual: &[&str], style: Style) -> String {
    let is_change = |step: &Step| matches!(step, Step::Remove { .. } | Step::Add { .. });
    let mut rows =
        vec![format!("{} {}", style.paint("31", "- expected"), style.paint("32", "+ actual"))];
    let (mut index, mut shown_to) = (0, 0);
    while index < steps.len() && rows.len() <= MOST_LINES {
        let step = steps[index];
        if !is_change(&step) {
            let near = &steps[index.saturating_sub(CONTEXT)..steps.len().min(index + CONTEXT + 1)];
            if let Step::Keep { expected: line, .. } | Step::Gap { expected: line } = step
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
            &steps[index..index + steps[index..].iter().take_while(|step| is_change(step)).count()];
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        for step in change {
            match *step {
                Step::Remove { expected } => removed.push(expected),
                Step::Add { actual } => added.push(actual),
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
pub(super) fn bounded(mut rows: Vec<String>) -> String {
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
fn excerpt(line: &str, focus: usize, is_changed: bool) -> String {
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
