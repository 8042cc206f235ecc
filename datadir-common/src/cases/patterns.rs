//! The patterns of `each`, and the folder that they share.

use std::collections::BTreeSet;
use std::io;
use std::path::{Component, Path, PathBuf, is_separator};

use super::mistake::Mistake;
use crate::paths;
use crate::wildcard::{SPECIAL, Wildcard};

pub struct Patterns {
    /// The deepest folder that all share before any wildcard.
    folder: PathBuf,
    patterns: Vec<Pattern>,
}

struct Pattern {
    written: String,
    /// The way from the shared folder to where the wildcard starts.
    start: PathBuf,
    wildcard: Wildcard,
}

impl Patterns {
    pub fn new(package: &Path, written: &[String]) -> Result<Self, Mistake> {
        let base = |pattern: &str| paths::normalize(Path::new(split(pattern).0));
        let mut shared = written.first().map(|first| base(first)).unwrap_or_default();
        for pattern in written {
            while !base(pattern).starts_with(&shared) && shared.pop() {}
        }
        let mut patterns = Vec::new();
        for text in written {
            let mistake = |message: String| Mistake { text: text.clone(), message };
            let (base, rest) = (base(text), split(text).1);
            let start = base.strip_prefix(&shared).unwrap_or(&base).to_owned();
            let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
            if !start.join(rest).components().all(is_plain) {
                return Err(mistake(
                    "a case's relative path would hold `..`: put `..` only before the first wildcard, \
                     and give a list of patterns a folder in common"
                        .into(),
                ));
            }
            let wildcard = Wildcard::new(rest).map_err(mistake)?;
            patterns.push(Pattern { written: text.clone(), start, wildcard });
        }
        Ok(Self { folder: paths::normalize(&package.join(shared)), patterns })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn matches(&self, relative: &Path, is_folder: bool) -> bool {
        self.patterns.iter().any(|Pattern { start, wildcard, .. }| {
            relative.strip_prefix(start).is_ok_and(|rest| wildcard.matches(rest, is_folder))
        })
    }

    /// The relative paths of all matches, and a complaint for each pattern that has none.
    pub fn find(&self) -> io::Result<(BTreeSet<PathBuf>, Vec<String>)> {
        let (mut matches, mut problems) = (BTreeSet::new(), Vec::new());
        for Pattern { written, start, wildcard } in &self.patterns {
            let folder = paths::normalize(&self.folder.join(start));
            let found = wildcard.find(&folder)?;
            if found.is_empty() {
                let why = if written.contains('{') {
                    "`{a,b}` is no wildcard here; give a list of patterns".into()
                } else if folder.is_dir() {
                    format!("it looked in {}", folder.display())
                } else {
                    let folder = folder.display();
                    format!(
                        "there is no folder {folder} (a pattern starts at the package's folder)"
                    )
                };
                problems.push(format!("the pattern {written:?} matches nothing: {why}"));
            }
            for path in found {
                matches.insert(start.join(path));
            }
        }
        Ok((matches, problems))
    }
}

/// Splits off the folder that stands before the first wildcard, or before the last name.
fn split(pattern: &str) -> (&str, &str) {
    let trimmed = pattern.trim_end_matches(is_separator);
    let plain = &trimmed[..trimmed.find(SPECIAL).unwrap_or(trimmed.len())];
    pattern.split_at(plain.rfind(is_separator).map_or(0, |slash| slash + 1))
}
