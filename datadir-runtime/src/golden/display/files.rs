//! How two files, or two trees, differ.

use std::path::Path;

use super::bytes;
use super::diff::{self, Style};
use crate::disk::compare;
use crate::error::{Context, Result, Shown, named};
use crate::golden::options::Options;
use crate::golden::trees::{Difference, Leaf, LeafKind};

pub fn of_file(expected: &Leaf, actual: &Leaf, options: &Options, style: Style) -> Result<String> {
    let (remarks, diff) = explain(expected, actual, options, Some(style))?;
    let remarks = if remarks.is_empty() { String::new() } else { remarks.join("; ") + "\n" };
    let details = match (diff, &expected.kind) {
        (Some(diff), _) => diff,
        (None, LeafKind::Link { .. }) => String::new(),
        (None, LeafKind::File { .. }) => compare::open(&expected.path)
            .and_then(|mut old| bytes::describe(&mut old, &mut compare::open(&actual.path)?))
            .context("compare with", &expected.path)?,
    };
    Ok(remarks + &details)
}

/// The whole list comes first, so that no long diff can push a name out of sight.
pub fn of_tree(differences: &[Difference], options: &Options, style: Style) -> Result<String> {
    let mut rows = vec![summary(differences, ["missing", "extra", "changed"])];
    let mut diffs = Vec::new();
    // `é` can be one character or two, and would then seem to be both missing and extra.
    let has_accents = |is_missing: bool| {
        let mut one_sided = differences
            .iter()
            .filter(|it| it.actual.is_none() == is_missing && it.expected.is_some() == is_missing);
        one_sided.any(|it| !it.path.as_os_str().is_ascii())
    };
    let spells_out = has_accents(true) && has_accents(false);
    for Difference { path, expected, actual } in differences.iter().take(diff::MOST_LINES) {
        let name = name(path, spells_out);
        let (Some(expected), Some(actual)) = (expected, actual) else {
            rows.push(format!("{} {name}", if actual.is_none() { "missing:" } else { "extra:  " }));
            continue;
        };
        let has_room = diffs.len() < diff::MOST_LINES;
        let (remarks, diff) = explain(expected, actual, options, has_room.then_some(style))?;
        rows.push(match remarks.is_empty() {
            true => format!("changed: {name}"),
            false => format!("changed: {name} ({})", remarks.join("; ")),
        });
        if let Some(diff) = diff {
            diffs.extend([String::new(), name]);
            diffs.extend(diff.lines().map(str::to_owned));
        }
    }
    rows.append(&mut diffs);
    Ok(diff::bounded(rows))
}

/// `words` are for an entry that is only stored, one that is only in the output, and one in both.
pub fn summary(differences: &[Difference], words: [&str; 3]) -> String {
    let count = |sides| {
        differences
            .iter()
            .filter(|it| (it.expected.is_some(), it.actual.is_some()) == sides)
            .count()
    };
    let counts = [count((true, false)), count((false, true)), count((true, true))];
    format!("{} {}, {} {}, {} {}", counts[0], words[0], counts[1], words[1], counts[2], words[2])
}

fn name(path: &Path, spells_out: bool) -> String {
    let text = path.to_string_lossy();
    let shown = named(&diff::excerpt(&text, 0, true));
    if spells_out && !text.is_ascii() {
        format!("{shown}  ({})", named(&text.escape_default()))
    } else {
        shown
    }
}

/// Short remarks, and a diff if both are text and there is a style for one.
fn explain(
    expected: &Leaf,
    actual: &Leaf,
    options: &Options,
    style: Option<Style>,
) -> Result<(Vec<String>, Option<String>)> {
    let (mut remarks, mut diff) = (Vec::new(), None);
    if !expected.has_contents_of(actual, options)? {
        match expected.text_beside(actual)? {
            Some([(old, old_form), (new, new_form)]) => {
                let (old, new) = (options.trimmed(&old), options.trimmed(&new));
                if old != new {
                    diff = style.map(|style| diff::of_texts(&old, &new, style));
                } else if old_form.encoding == new_form.encoding {
                    remarks.push("the output has other line ends".into());
                } else {
                    remarks.push("the output has another byte-order mark".into());
                }
            }
            None => {
                remarks.push(format!("expected {}, got {}", what_is(expected), what_is(actual)))
            }
        }
    }
    if expected.is_executable() != actual.is_executable() {
        remarks.push(format!(
            "should {}be executable",
            if expected.is_executable() { "" } else { "not " }
        ));
    }
    Ok((remarks, diff))
}

fn what_is(leaf: &Leaf) -> String {
    match &leaf.kind {
        LeafKind::Link { text } => format!("a link to {}", text.shown()),
        LeafKind::File { length, .. } => format!("a file of {length} bytes"),
    }
}
