//! The file of `assert_output`. Users' stored files depend on it: what a file means never changes.

use datadir_common::text::with_lf;

use super::matcher::{Matcher, Section};
use super::raw_bytes;
use crate::golden::engine::diff::Style;

const STATUS: &str = "status: ";
const STDOUT: &str = "--- stdout";
const STDERR: &str = "--- stderr";
const NO_NEWLINE: &str = " (no final newline)";
/// It follows the status and the header.
const FIRST_LINE_OF_STDOUT: usize = 3;

/// Three texts: as a program gave them, or as patterns.
#[derive(Default)]
pub struct Transcript {
    status_line: String,
    stdout: String,
    stderr: String,
}

impl Transcript {
    pub fn new(status: &str, stdout: &[u8], stderr: &[u8]) -> Self {
        let as_text = |bytes| with_lf(&raw_bytes::to_text(bytes)).into_owned();
        Self {
            status_line: format!("{STATUS}{status}"),
            stdout: as_text(stdout),
            stderr: as_text(stderr),
        }
    }

    /// An error says what is wrong with the file.
    pub fn parse(file: &str) -> Result<Self, String> {
        let lines: Vec<&str> = file.split_terminator('\n').collect();
        let (status_line, streams) = match lines.as_slice() {
            [first, rest @ ..] if first.starts_with(STATUS) => (first, rest),
            _ => return Err(format!("its first line should be like \"{STATUS}0\"")),
        };
        if !streams.first().is_some_and(|line| is_header(line, STDOUT)) {
            return Err(format!("its second line should be {STDOUT:?}"));
        }
        let Some(second_header) = streams.iter().position(|line| is_header(line, STDERR)) else {
            return Err(format!("it has no line {STDERR:?}"));
        };
        let (stdout, stderr) = streams.split_at(second_header);
        Ok(Self {
            status_line: (*status_line).to_owned(),
            stdout: parse_stream(stdout[0], &stdout[1..]),
            stderr: parse_stream(stderr[0], &stderr[1..]),
        })
    }

    /// Whether these patterns match a program's output.
    pub fn matches(&self, actual: &Self, matcher: &Matcher) -> bool {
        matcher.matches(&self.status_line, &actual.status_line)
            && matcher.matches(&self.stdout, &actual.stdout)
            && matcher.matches(&self.stderr, &actual.stderr)
    }

    /// A file that matches `actual`, and keeps what it can of these patterns.
    pub fn rewrite(&self, actual: &Self, matcher: &Matcher) -> String {
        // The status gets no variables: with `.var("COUNT", 0)`, it must not become `[COUNT]`.
        let keeps_status = matcher.matches(&self.status_line, &actual.status_line);
        let status_line = if keeps_status { &self.status_line } else { &actual.status_line };
        let stream = |old: &str, new: &str| {
            if matcher.matches(old, new) { old.to_owned() } else { matcher.rewrite(old, new) }
        };
        let stdout = write_stream(STDOUT, &stream(&self.stdout, &actual.stdout));
        let stderr = write_stream(STDERR, &stream(&self.stderr, &actual.stderr));
        format!("{status_line}\n{stdout}{stderr}")
    }

    /// How a program's output differs from these patterns. Lines count from the top of the file.
    pub fn diff(&self, actual: &Self, matcher: &Matcher, style: Style) -> String {
        let mut details = Vec::new();
        if !matcher.matches(&self.status_line, &actual.status_line) {
            details.push(format!("expected {:?}, got {:?}", self.status_line, actual.status_line));
        }
        let streams = [
            (STDOUT, self.stdout_section(), actual.stdout_section()),
            (STDERR, self.stderr_section(), actual.stderr_section()),
        ];
        for (header, expected, actual) in streams {
            if !matcher.matches(expected.text, actual.text) {
                details.push(header.to_owned());
                details.push(matcher.diff_sections(expected, actual, style));
            }
        }
        details.join("\n")
    }

    fn stdout_section(&self) -> Section<'_> {
        Section { text: &self.stdout, first_line: FIRST_LINE_OF_STDOUT }
    }

    fn stderr_section(&self) -> Section<'_> {
        let header_line = FIRST_LINE_OF_STDOUT + self.stdout.split_terminator('\n').count();
        Section { text: &self.stderr, first_line: header_line + 1 }
    }
}

fn is_header(line: &str, header: &str) -> bool {
    matches!(line.trim_end().strip_prefix(header), Some("" | NO_NEWLINE))
}

fn parse_stream(header: &str, lines: &[&str]) -> String {
    let mut stream = lines.join("\n");
    if !lines.is_empty() && !header.contains(NO_NEWLINE) {
        stream.push('\n');
    }
    stream
}

fn write_stream(header: &str, pattern: &str) -> String {
    let mut text = header.to_owned();
    if !pattern.is_empty() && !pattern.ends_with('\n') {
        text.push_str(NO_NEWLINE);
    }
    text.push('\n');
    for line in pattern.split_terminator('\n') {
        if line.starts_with(STDOUT) || line.starts_with(STDERR) {
            text.push_str(&line.replacen('-', &raw_bytes::escape('-'), 1));
        } else {
            text.push_str(line);
        }
        text.push('\n');
    }
    text
}
