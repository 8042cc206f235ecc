//! Reads and writes the golden file of `assert_output`. Users' files depend on this format, so its
//! meaning must never change.

use datadir_common::text::with_lf;

use super::matcher::{Matcher, Section};
use super::raw_bytes;
use crate::engine::conflicts;
use crate::engine::diff::Style;

const STATUS: &str = "status: ";
const STDOUT: &str = "--- stdout";
const STDERR: &str = "--- stderr";
const NO_NEWLINE: &str = " (no final newline)";
/// The line number at which stdout starts, after the status line and the header.
const FIRST_LINE_OF_STDOUT: usize = 3;

/// A program's exit status, stdout and stderr. They are either actual output, or the patterns from
/// a golden file.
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

    /// Parses a golden file. The error says what is wrong with it.
    pub fn parse(file: &str) -> Result<Self, String> {
        let mut lines = file.split_terminator('\n');
        if !lines.next().is_some_and(|line| line.starts_with(STATUS)) {
            return Err(format!("its first line must be a status, such as \"{STATUS}0\""));
        }
        if !lines.next().is_some_and(|line| is_header(line, STDOUT)) {
            return Err(format!("its second line must be {STDOUT:?}"));
        }
        if !lines.any(|line| is_header(line, STDERR)) {
            return Err(format!("it has no line {STDERR:?}"));
        }
        Ok(Self::parse_leniently(file))
    }

    /// Splits a golden file into its sections, even if it is malformed.
    fn parse_leniently(file: &str) -> Self {
        let lines: Vec<&str> = file.split_terminator('\n').collect();
        let stderr_start = lines.iter().position(|line| is_header(line, STDERR));
        let (rest, stderr) = lines.split_at(stderr_start.unwrap_or(lines.len()));
        let status = rest.iter().position(|line| line.starts_with(STATUS));
        let stdout_header = rest.iter().position(|line| is_header(line, STDOUT));
        let stdout_start = stdout_header.or(status.map(|index| index + 1)).unwrap_or(0);
        Self {
            status_line: status.map_or("", |index| rest[index]).to_owned(),
            stdout: parse_stream(STDOUT, &rest[stdout_start..]),
            stderr: parse_stream(STDERR, stderr),
        }
    }

    /// Returns whether the output `actual` matches these patterns.
    pub fn matches(&self, actual: &Self, matcher: &Matcher) -> bool {
        matcher.matches(&self.status_line, &actual.status_line)
            && matcher.matches(&self.stdout, &actual.stdout)
            && matcher.matches(&self.stderr, &actual.stderr)
    }

    /// Returns a golden file that matches this output and keeps as much of `old_file` as it can.
    /// The old file may be empty or malformed, and may have merge conflicts.
    pub fn to_file(&self, old_file: &str, matcher: &Matcher) -> String {
        // If the output has conflict markers too, they are content and not the remains of a merge.
        let has_markers = |stream: &str| conflicts::first_marker(stream).is_some();
        let files = if has_markers(&self.stdout) || has_markers(&self.stderr) {
            vec![old_file.to_owned()]
        } else {
            conflicts::resolutions(old_file)
        };
        // A new status is stored literally. With `.var("COUNT", 0)`, a 0 must not become `[COUNT]`.
        let mut status_line = self.status_line.clone();
        let mut stdouts = Vec::new();
        let mut stderrs = Vec::new();
        for file in &files {
            let old = Self::parse_leniently(file);
            if matcher.matches(&old.status_line, &self.status_line) {
                status_line = old.status_line;
            }
            stdouts.push(old.stdout);
            stderrs.push(old.stderr);
        }
        let stdout = write_stream(STDOUT, &rewrite_stream(stdouts, &self.stdout, matcher));
        let stderr = write_stream(STDERR, &rewrite_stream(stderrs, &self.stderr, matcher));
        format!("{status_line}\n{stdout}{stderr}")
    }

    /// Describes how the output `actual` differs from these patterns. Line numbers count from the
    /// top of the file.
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

/// Joins the lines of a section, whose header may be missing, into the pattern for its stream.
fn parse_stream(header: &str, section: &[&str]) -> String {
    let (has_final_newline, lines) = match section {
        [first, lines @ ..] if is_header(first, header) => (!first.contains(NO_NEWLINE), lines),
        lines => (true, lines),
    };
    let mut stream = lines.join("\n");
    if has_final_newline && !lines.is_empty() {
        stream.push('\n');
    }
    stream
}

/// Returns the pattern to store for one stream, given the versions of its old pattern.
fn rewrite_stream(mut versions: Vec<String>, actual: &str, matcher: &Matcher) -> String {
    versions.dedup();
    match versions.as_slice() {
        [only] if matcher.matches(only, actual) => only.clone(),
        _ => matcher.rewrite_closest(&versions, actual),
    }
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
