//! Formats a change for `review`: in full, with line numbers and the path of each new file.

use std::fs;
use std::path::Path;

use anyhow::Result;
use datadir_common::text;
use datadir_golden::review::{Contents, FileChange};

use super::contents::{is_utf16, read_if_text, show_sizes};
use super::highlight;
use super::hunks::{self, Line};
use crate::terminal::{self, DIM, NOTE};

const BOM: char = '\u{feff}';
/// A file counts as binary if more than one byte in this many is invalid UTF-8.
const BYTES_PER_INVALID_BYTE: usize = 8;

/// Formats the change to `entry`, which is a golden file, golden tree or recording. `files` are the
/// files that the change writes or removes.
pub fn render_entry(entry: &Path, files: &[FileChange]) -> Result<String> {
    if files.is_empty() {
        return Ok(remark("the tree has no files"));
    }
    let mut shown = String::new();
    for file in files {
        if let Ok(within_tree) = file.path.strip_prefix(entry)
            && file.path != entry
        {
            let verb = match (&file.old, &file.new) {
                (None, _) => "new",
                (_, None) => "removed",
                _ => "changed",
            };
            let name = highlight::visible(&within_tree.to_string_lossy());
            shown += &format!("{NOTE}{name}{NOTE:#} ({verb})\n");
        }
        shown += &render_file(file)?;
    }
    Ok(shown)
}

fn render_file(file: &FileChange) -> Result<String> {
    let mut shown = String::new();
    for (tense, contents) in [("was", &file.old), ("becomes", &file.new)] {
        if let Some(Contents::Symlink { target }) = contents {
            let target = highlight::visible(&target.to_string_lossy());
            shown += &remark(&format!("it {tense} a symlink to {target}"));
        }
    }
    match (is_executable(&file.old), is_executable(&file.new)) {
        (false, true) => shown += &remark("it becomes executable"),
        (true, false) if file.new.is_some() => shown += &remark("it is no longer executable"),
        _ => {}
    }

    let new = file_path(&file.new);
    // `is_file` follows symlinks, so if a file replaces a symlink, the file is compared with the
    // symlink's target.
    let replaces_a_file = new.is_some() && file.path.is_file();
    let old = if replaces_a_file { Some(file.path.as_path()) } else { file_path(&file.old) };
    if old.is_some() || new.is_some() {
        shown += &render_contents(old, new)?;
    }
    if let Some(new) = new {
        shown +=
            &format!("{DIM}new contents: {}{DIM:#}\n", highlight::visible(&new.to_string_lossy()));
    }
    Ok(shown)
}

fn is_executable(contents: &Option<Contents>) -> bool {
    matches!(contents, Some(Contents::File { is_executable: true, .. }))
}

fn file_path(contents: &Option<Contents>) -> Option<&Path> {
    match contents {
        Some(Contents::File { path, .. }) => Some(path),
        _ => None,
    }
}

fn render_contents(old: Option<&Path>, new: Option<&Path>) -> Result<String> {
    let size = |path: Option<&Path>| Some(fs::metadata(path?).ok()?.len());
    let sizes = show_sizes(size(old), size(new));
    let (Some(mut old), Some(mut new)) = (read_text(old)?, read_text(new)?) else {
        return Ok(remark(&format!("binary file: {sizes}")));
    };
    // A byte-order mark or CRLF line endings in both files are not part of the change, and would
    // clutter the diff.
    if old.starts_with(BOM) && new.starts_with(BOM) {
        old.remove(0);
        new.remove(0);
    }
    if !old.is_empty() && has_only_crlf(&old) && has_only_crlf(&new) {
        old = old.replace("\r\n", "\n");
        new = new.replace("\r\n", "\n");
    }
    let hunks = hunks::between(&old, &new, terminal::stdout_has_color());
    let Some(last_line) = hunks.iter().flatten().last() else {
        return Ok(remark(&format!("no lines differ: {sizes}")));
    };
    let width = (last_line.old_index.max(last_line.new_index) + 1).to_string().len().max(3);
    let show_hunk = |hunk: &Vec<Line>| hunk.iter().map(|line| render_line(line, width)).collect();
    let shown: Vec<String> = hunks.iter().map(show_hunk).collect();
    Ok(shown.join(&format!("{DIM}{:>width$} {:>width$}{DIM:#}\n", "⋮", "⋮")))
}

/// Reads a file as text, or returns `None` if it is binary. If there is no `path`, the text is
/// empty.
fn read_text(path: Option<&Path>) -> Result<Option<String>> {
    let Some(path) = path else { return Ok(Some(String::new())) };
    Ok(match read_if_text(path)? {
        Some(bytes) if is_utf16(&bytes) => text::decode(&bytes).ok().map(|(text, _)| text),
        Some(bytes) if !bytes.contains(&0) => escape_invalid_bytes(&bytes),
        _ => None,
    })
}

/// Converts `bytes` to a string, showing invalid UTF-8 in hex so that text in a legacy encoding
/// such as Latin-1 stays readable. Returns `None` if too many bytes are invalid.
fn escape_invalid_bytes(bytes: &[u8]) -> Option<String> {
    let mut text = String::new();
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        for byte in chunk.invalid() {
            text += &format!("<0x{byte:02X}>");
            invalid += 1;
        }
    }
    (invalid * BYTES_PER_INVALID_BYTE <= bytes.len()).then_some(text)
}

fn has_only_crlf(text: &str) -> bool {
    text.matches('\n').count() == text.matches("\r\n").count()
}

fn render_line(line: &Line, width: usize) -> String {
    let number = |is_there: bool, index: usize| {
        if is_there { (index + 1).to_string() } else { String::new() }
    };
    let old = number(line.is_in_old(), line.old_index);
    let new = number(line.is_in_new(), line.new_index);
    let style = highlight::style_of(line);
    let mut shown = format!("{DIM}{old:>width$} {new:>width$}{DIM:#} ");
    shown += &format!("{style}{}{style:#} {}", line.sign(), highlight::line(line));
    if !line.text().ends_with('\n') {
        shown += &format!(" {DIM}(no newline){DIM:#}");
    }
    shown + "\n"
}

fn remark(words: &str) -> String {
    format!("    {words}\n")
}
