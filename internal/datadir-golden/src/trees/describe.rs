//! Describes the differences between two files or two trees, for a failure message.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::path::Path;

use datadir_fs::error::{Context, Result};
use datadir_fs::incomplete::may_be_lfs_pointer;
use datadir_fs::message::Message;
use datadir_fs::{compare, message};

use super::{Difference, DifferenceCounts, FileInfo, FileKind};
use crate::engine::diff::{self, ByteSample, MAX_LINES, Style};
use crate::options::CompareOptions;

/// A file, or bytes in memory.
pub trait ByteStream: BufRead + Seek {}

impl<T: BufRead + Seek> ByteStream for T {}

/// Describes the first difference between two byte streams, or returns `None` if they are equal.
pub fn bytes(
    mut expected: &mut dyn ByteStream,
    mut actual: &mut dyn ByteStream,
) -> io::Result<Option<String>> {
    let Some(offset) = compare::first_difference(&mut expected, &mut actual)? else {
        return Ok(None);
    };
    Ok(Some(diff::of_bytes(offset, &sample(expected, offset)?, &sample(actual, offset)?)))
}

/// Reads the bytes to show from `offset` onward, and the total length of the stream.
fn sample(side: &mut dyn ByteStream, offset: u64) -> io::Result<ByteSample> {
    let total_length = side.seek(SeekFrom::End(0))?;
    side.seek(SeekFrom::Start(offset))?;
    let mut bytes = Vec::new();
    side.take(ByteSample::LENGTH as u64).read_to_end(&mut bytes)?;
    Ok(ByteSample { total_length, bytes })
}

/// Describes how two files differ, with a diff of their lines if possible, and otherwise of their
/// bytes.
pub fn file(
    expected: &FileInfo,
    actual: &FileInfo,
    options: &CompareOptions,
    style: Style,
) -> Result<Message> {
    let Explanation { notes, texts } = explain(expected, actual, options)?;
    let mut parts = Vec::new();
    if !notes.is_empty() {
        parts.push(join_messages(notes, "; "));
    }
    if let Some([old, new]) = texts {
        parts.push(diff::of_texts(&old, &new, style).into());
    } else {
        let mut old = compare::open(&expected.path).context("read", &expected.path)?;
        let mut new = compare::open(&actual.path).context("read", &actual.path)?;
        let difference = bytes(&mut old, &mut new).context("compare with", &expected.path)?;
        parts.extend(difference.map(Message::from));
    }
    Ok(join_messages(parts, "\n"))
}

/// Describes how two trees differ. The list of paths comes before the first diff, so that
/// truncating a long diff cannot hide a path.
pub fn tree(differences: &[Difference], options: &CompareOptions, style: Style) -> Result<Message> {
    let DifferenceCounts { missing, extra, changed } = DifferenceCounts::of(differences);
    let mut rows = vec![message!("{missing} missing, {extra} extra, {changed} changed")];
    let mut diffs = Vec::new();
    let show_escapes = may_differ_only_in_accents(differences);
    for difference in differences.iter().take(MAX_LINES) {
        let name = format_path(&difference.path, show_escapes);
        let (Some(expected), Some(actual)) = (&difference.expected, &difference.actual) else {
            let label = if difference.is_missing() { "missing:" } else { "extra:  " };
            rows.push(message!("{label} {name}", name));
            continue;
        };
        let Explanation { mut notes, texts } = explain(expected, actual, options)?;
        if may_be_lfs_pointer(&expected.path) {
            notes.push("the golden file is a Git LFS pointer; fetch it with `git lfs pull`".into());
        }
        rows.push(if notes.is_empty() {
            message!("changed: {name}", name)
        } else {
            message!("changed: {name} ({notes})", name, notes = join_messages(notes, "; "))
        });
        if let (Some([old, new]), true) = (texts, diffs.len() < MAX_LINES) {
            diffs.extend([Message::default(), name]);
            diffs.extend(diff::of_texts(&old, &new, style).lines().map(Message::from));
        }
    }
    rows.append(&mut diffs);
    diff::truncate(&mut rows);
    Ok(join_messages(rows, "\n"))
}

fn join_messages(parts: Vec<Message>, separator: &str) -> Message {
    let mut whole = Message::default();
    for (index, part) in parts.into_iter().enumerate() {
        if index > 0 {
            whole.push(separator);
        }
        whole.push(part);
    }
    whole
}

/// Returns whether both a missing and an extra path contain non-ASCII characters.
///
/// Unicode can encode `é` as one character or as two, so a missing name and an extra name may
/// look the same.
fn may_differ_only_in_accents(differences: &[Difference]) -> bool {
    let accented =
        || differences.iter().filter(|difference| !difference.path.as_os_str().is_ascii());
    accented().any(Difference::is_missing) && accented().any(Difference::is_extra)
}

/// Formats a path for the list. If `show_escapes` is set, a non-ASCII path is followed by its
/// escaped form.
fn format_path(path: &Path, show_escapes: bool) -> Message {
    let text = path.to_string_lossy();
    let shown = diff::excerpt(&text);
    if show_escapes && !text.is_ascii() {
        message!("{shown}  ({escaped})", shown, escaped = text.escape_default().to_string())
    } else {
        message!("{shown}", shown)
    }
}

/// The ways in which two files differ.
#[derive(Default)]
struct Explanation {
    /// Differences that a diff of lines cannot show, such as the executable bit.
    notes: Vec<Message>,
    /// The expected and actual text, if a diff of them would show a difference.
    texts: Option<[String; 2]>,
}

fn explain(
    expected: &FileInfo,
    actual: &FileInfo,
    options: &CompareOptions,
) -> Result<Explanation> {
    let mut explanation = Explanation::default();
    if !expected.has_same_contents(actual, options)? {
        if let Some([old, new]) = expected.decode_both(actual)? {
            let texts = [&old.text, &new.text].map(|text| options.leniency.normalize(text));
            if texts[0] != texts[1] {
                explanation.texts = Some(texts);
            } else if old.form.encoding == new.form.encoding {
                explanation.notes.push("the output has different line endings".into());
            } else {
                explanation.notes.push("the output has a different byte-order mark".into());
            }
        } else {
            let old = describe_kind(expected);
            let new = describe_kind(actual);
            explanation.notes.push(message!("expected {old}, got {new}", old, new));
        }
    }
    match (expected.is_executable(), actual.is_executable()) {
        (true, false) => explanation.notes.push("should be executable".into()),
        (false, true) => explanation.notes.push("should not be executable".into()),
        _ => {}
    }
    Ok(explanation)
}

fn describe_kind(info: &FileInfo) -> Message {
    match &info.kind {
        FileKind::Symlink { target } => message!("a symlink to {target}", target),
        FileKind::File { length, .. } => message!("a file of {length} bytes"),
    }
}
