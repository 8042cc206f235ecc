//! Comparing a folder with a stored one.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use super::diff::{self, Style};
use super::mirror;
use super::store::Entry;
use crate::copy::{Existing, Job, NameRules, OnDuplicate};
use crate::disk::text::{self, Encoding};
use crate::disk::{self, SPECIAL_FILE, compare};
use crate::error::{Context, Error, Result};
use crate::platform;

/// A file or a link. Folders count only through what they hold.
pub(super) struct Leaf {
    pub path: PathBuf,
    pub metadata: Metadata,
}

/// One path at which the trees differ; at least one side has something there.
pub(super) struct Difference {
    pub key: PathBuf,
    pub expected: Option<Leaf>,
    pub actual: Option<Leaf>,
}

pub(super) fn check(entry: &Entry, actual: &Path, names: &NameRules) -> Result<()> {
    let mut actual_leaves = leaves(actual, names)?;
    let expected_leaves = if entry.exists { leaves(&entry.path, names)? } else { BTreeMap::new() };
    let mut differences = Vec::new();
    for (key, expected) in expected_leaves {
        match actual_leaves.remove(&key) {
            Some(actual)
                if same_contents(&expected, &actual)?
                    && expected.is_executable() == actual.is_executable() => {}
            actual => differences.push(Difference { key, expected: Some(expected), actual }),
        }
    }
    differences.extend(actual_leaves.into_iter().map(|(key, actual)| Difference {
        key,
        expected: None,
        actual: Some(actual),
    }));

    if entry.exists && differences.is_empty() {
        entry.accept()
    } else if entry.is_updating() {
        mirror::require_safe(entry, actual, names, &differences)?;
        mirror::apply(&entry.path, &differences)?;
        entry.announce(&format!(" ({})", summary(&differences, ["removed", "added", "changed"])));
        entry.accept()
    } else {
        let saved = entry.place_for_actual().and_then(|dest| {
            let existing = Existing::Merge(OnDuplicate::Error);
            Job { source: actual, dest: &dest, names, protected: &Vec::new, existing }
                .run()
                .map(|_| dest)
        });
        Err(entry.mismatch(&describe(&differences, Style::of(entry))?, saved))
    }
}

fn leaves(root: &Path, names: &NameRules) -> Result<BTreeMap<PathBuf, Leaf>> {
    if !fs::metadata(root).context("compare the folder", root)?.is_dir() {
        return Err(Error::refusal(format!(
            "cannot compare {}: `assert_tree` needs a folder, and this is a file",
            root.display()
        )));
    }
    let mut leaves = BTreeMap::new();
    let mut pending = disk::list(root)?;
    while let Some(path) = pending.pop() {
        if names.skips(path.file_name().unwrap_or_default()) {
            continue;
        }
        let metadata = fs::symlink_metadata(&path).context("compare", &path)?;
        if metadata.is_dir() {
            pending.extend(disk::list(&path)?);
        } else if metadata.is_file() || metadata.is_symlink() {
            leaves.insert(
                path.strip_prefix(root).unwrap_or(&path).to_owned(),
                Leaf { path, metadata },
            );
        } else {
            return Err(Error::refusal(format!(
                "cannot compare {}: it is {SPECIAL_FILE}; leave it out with `skip`",
                path.display()
            )));
        }
    }
    Ok(leaves)
}

impl Leaf {
    pub fn is_executable(&self) -> bool {
        self.metadata.is_file() && platform::is_executable(&self.metadata)
    }

    pub fn link_text(&self) -> Result<Option<PathBuf>> {
        self.metadata
            .is_symlink()
            .then(|| fs::read_link(&self.path).context("read the link", &self.path))
            .transpose()
    }

    /// `None` for a link, and for a file that is not text.
    pub fn text(&self) -> Result<Option<(String, text::Form)>> {
        if self.metadata.is_symlink() {
            return Ok(None);
        }
        Ok(text::decode(&disk::read(&self.path)?).ok().filter(|(text, _)| !text.contains('\0')))
    }

    fn describe(&self) -> Result<String> {
        Ok(match self.link_text()? {
            Some(text) => format!("a link to {}", text.display()),
            None => format!("a file of {} bytes", self.metadata.len()),
        })
    }
}

/// How an editor saved the stored file does not matter; a byte-order mark in the output does.
pub(super) fn suits(expected: text::Form, actual: text::Form) -> bool {
    actual.encoding == Encoding::Utf8 || actual.encoding == expected.encoding
}

fn same_contents(expected: &Leaf, actual: &Leaf) -> Result<bool> {
    if expected.metadata.is_symlink() || actual.metadata.is_symlink() {
        return Ok(expected.link_text()? == actual.link_text()?);
    }
    if compare::same_contents(&expected.path, &actual.path) {
        return Ok(true);
    }
    let texts = expected.text()?.zip(actual.text()?);
    Ok(texts
        .is_some_and(|((old, old_form), (new, new_form))| old == new && suits(old_form, new_form)))
}

/// `words` are for an entry that is only stored, one that is only in the output, and one in both.
fn summary(differences: &[Difference], words: [&str; 3]) -> String {
    let count = |sides| {
        differences
            .iter()
            .filter(|it| (it.expected.is_some(), it.actual.is_some()) == sides)
            .count()
    };
    let counts = [count((true, false)), count((false, true)), count((true, true))];
    format!("{} {}, {} {}, {} {}", counts[0], words[0], counts[1], words[1], counts[2], words[2])
}

/// The whole list first, so that no long diff can push a name out of sight.
fn describe(differences: &[Difference], style: Style) -> Result<String> {
    let mut rows = vec![summary(differences, ["missing", "extra", "changed"])];
    let mut diffs = Vec::new();
    for Difference { key, expected, actual } in differences.iter().take(diff::MOST_LINES) {
        let key = key.display();
        let (Some(expected), Some(actual)) = (expected, actual) else {
            rows.push(format!("{} {key}", if actual.is_none() { "missing:" } else { "extra:  " }));
            continue;
        };
        let mut how = Vec::new();
        if !same_contents(expected, actual)? {
            match expected.text()?.zip(actual.text()?) {
                Some(((old, _), (new, _))) if old == new => {
                    how.push("the output has another byte-order mark".into())
                }
                Some(((old, _), (new, _))) if diffs.len() < diff::MOST_LINES => {
                    diffs.push(format!("\n{key}"));
                    diffs.extend(diff::of_texts(&old, &new, style).lines().map(str::to_owned));
                }
                Some(_) => {}
                None => how.push(format!(
                    "expected {}, got {}",
                    expected.describe()?,
                    actual.describe()?
                )),
            }
        }
        if expected.is_executable() != actual.is_executable() {
            how.push(format!(
                "should {}be executable",
                if expected.is_executable() { "" } else { "not " }
            ));
        }
        rows.push(if how.is_empty() {
            format!("changed: {key}")
        } else {
            format!("changed: {key} ({})", how.join("; "))
        });
    }
    rows.extend(diffs.iter().flat_map(|row| row.split('\n')).map(str::to_owned));
    Ok(diff::bounded(rows))
}
