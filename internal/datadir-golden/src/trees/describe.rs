//! How two files, or two trees, differ, in words.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::path::Path;

use datadir_fs::error::{Context, Result};
use datadir_fs::incomplete::may_be_lfs_pointer;
use datadir_fs::message::Message;
use datadir_fs::{compare, message};

use super::{Difference, Leaf, LeafKind, Tally};
use crate::engine::diff::{self, ByteSample, MAX_LINES, Style};
use crate::options::CompareOptions;

/// `None` if they do not differ.
pub fn bytes(
    expected: &mut (impl BufRead + Seek),
    actual: &mut (impl BufRead + Seek),
) -> io::Result<Option<String>> {
    let Some(offset) = compare::first_difference(expected, actual)? else { return Ok(None) };
    Ok(Some(diff::of_bytes(offset, &sample(expected, offset)?, &sample(actual, offset)?)))
}

fn sample(side: &mut (impl Read + Seek), offset: u64) -> io::Result<ByteSample> {
    let total_length = side.seek(SeekFrom::End(0))?;
    side.seek(SeekFrom::Start(offset))?;
    let mut bytes = Vec::new();
    side.take(ByteSample::LENGTH as u64).read_to_end(&mut bytes)?;
    Ok(ByteSample { total_length, bytes })
}

pub fn file(
    expected: &Leaf,
    actual: &Leaf,
    options: &CompareOptions,
    style: Style,
) -> Result<Message> {
    let Explanation { remarks, texts } = explain(expected, actual, options)?;
    let mut parts = Vec::new();
    if !remarks.is_empty() {
        parts.push(joined(remarks, "; "));
    }
    if let Some([old, new]) = texts {
        parts.push(diff::of_texts(&old, &new, style).into());
    } else {
        let mut old = compare::open(&expected.path).context("read", &expected.path)?;
        let mut new = compare::open(&actual.path).context("read", &actual.path)?;
        let difference = bytes(&mut old, &mut new).context("compare with", &expected.path)?;
        parts.extend(difference.map(Message::from));
    }
    Ok(joined(parts, "\n"))
}

/// The whole list comes first, so that no long diff can push a name out of sight.
pub fn tree(differences: &[Difference], options: &CompareOptions, style: Style) -> Result<Message> {
    let Tally { missing, extra, changed } = Tally::of(differences);
    let mut rows = vec![message!("{missing} missing, {extra} extra, {changed} changed")];
    let mut diffs = Vec::new();
    let spells_out = may_differ_only_in_accents(differences);
    for difference in differences.iter().take(MAX_LINES) {
        let name = name(&difference.path, spells_out);
        let (Some(expected), Some(actual)) = (&difference.expected, &difference.actual) else {
            let label = if difference.is_missing() { "missing:" } else { "extra:  " };
            rows.push(message!("{label} {name}", name));
            continue;
        };
        let Explanation { mut remarks, texts } = explain(expected, actual, options)?;
        if may_be_lfs_pointer(&expected.path) {
            remarks
                .push("the golden file is a Git LFS pointer; fetch it with `git lfs pull`".into());
        }
        rows.push(if remarks.is_empty() {
            message!("changed: {name}", name)
        } else {
            message!("changed: {name} ({remarks})", name, remarks = joined(remarks, "; "))
        });
        if let (Some([old, new]), true) = (texts, diffs.len() < MAX_LINES) {
            diffs.extend([Message::default(), name]);
            diffs.extend(diff::of_texts(&old, &new, style).lines().map(Message::from));
        }
    }
    rows.append(&mut diffs);
    diff::truncate(&mut rows);
    Ok(joined(rows, "\n"))
}

fn joined(parts: Vec<Message>, separator: &str) -> Message {
    let mut whole = Message::default();
    for (index, part) in parts.into_iter().enumerate() {
        if index > 0 {
            whole.push(separator);
        }
        whole.push(part);
    }
    whole
}

/// `é` can be one character or two, and would then seem to be both missing and extra.
fn may_differ_only_in_accents(differences: &[Difference]) -> bool {
    let accented =
        || differences.iter().filter(|difference| !difference.path.as_os_str().is_ascii());
    accented().any(Difference::is_missing) && accented().any(Difference::is_extra)
}

fn name(path: &Path, spells_out: bool) -> Message {
    let text = path.to_string_lossy();
    let shown = diff::excerpt(&text);
    if spells_out && !text.is_ascii() {
        message!("{shown}  ({escaped})", shown, escaped = text.escape_default().to_string())
    } else {
        message!("{shown}", shown)
    }
}

#[derive(Default)]
struct Explanation {
    remarks: Vec<Message>,
    /// The stored text and the output's, if a diff of them would show something.
    texts: Option<[String; 2]>,
}

fn explain(expected: &Leaf, actual: &Leaf, options: &CompareOptions) -> Result<Explanation> {
    let mut explanation = Explanation::default();
    if !expected.has_contents_of(actual, options)? {
        if let Some([old, new]) = expected.text_beside(actual)? {
            let texts = [&old.text, &new.text].map(|text| options.leniency.normalize(text));
            if texts[0] != texts[1] {
                explanation.texts = Some(texts);
            } else if old.form.encoding == new.form.encoding {
                explanation.remarks.push("the output has different line endings".into());
            } else {
                explanation.remarks.push("the output has a different byte-order mark".into());
            }
        } else {
            let old = what_is(expected);
            let new = what_is(actual);
            explanation.remarks.push(message!("expected {old}, got {new}", old, new));
        }
    }
    match (expected.is_executable(), actual.is_executable()) {
        (true, false) => explanation.remarks.push("should be executable".into()),
        (false, true) => explanation.remarks.push("should not be executable".into()),
        _ => {}
    }
    Ok(explanation)
}

fn what_is(leaf: &Leaf) -> Message {
    match &leaf.kind {
        LeafKind::Link { text } => message!("a symlink to {text}", text),
        LeafKind::File { length, .. } => message!("a file of {length} bytes"),
    }
}
