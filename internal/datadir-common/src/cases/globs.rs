//! The glob patterns of `each`, and their common base directory.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf, is_separator};
use std::{fs, io};

use super::invalid::InvalidPattern;
use crate::paths;
use crate::wildcard::{SPECIAL, WalkError, Wildcard};

pub struct CaseGlobs {
    /// The deepest directory that all the patterns have in common before their first wildcards.
    base_dir: PathBuf,
    globs: Vec<CaseGlob>,
}

struct CaseGlob {
    written: String,
    /// The path from the base directory to the directory where the wildcard starts.
    start: PathBuf,
    wildcard: Wildcard,
}

impl CaseGlobs {
    pub fn new(package: &Path, written: &[String]) -> Result<Self, InvalidPattern> {
        let mut shared = written.first().map(|first| fixed_dir(first)).unwrap_or_default();
        for pattern in written {
            let dir = fixed_dir(pattern);
            while !dir.starts_with(&shared) && shared.pop() {}
        }
        let mut globs = Vec::new();
        for pattern in written {
            let invalid = |message| InvalidPattern { text: pattern.clone(), message };
            globs.push(CaseGlob::new(pattern, &shared).map_err(invalid)?);
        }
        Ok(Self { base_dir: paths::normalize(&package.join(shared)), globs })
    }

    pub fn base_dir(&self) -> &Path {
        &self.base_dir
    }

    pub fn matches(&self, relative: &Path, is_dir: bool) -> bool {
        self.globs.iter().any(|glob| match relative.strip_prefix(&glob.start) {
            Ok(rest) => glob.wildcard.matches(rest, is_dir),
            Err(_) => false,
        })
    }

    /// Returns the relative paths of all matches, and an error message for each pattern that
    /// matches nothing.
    pub fn find(&self) -> Result<(BTreeSet<PathBuf>, Vec<String>), WalkError> {
        let mut matches = BTreeSet::new();
        let mut problems = Vec::new();
        for glob in &self.globs {
            let dir = self.start_dir_of(glob);
            let found = glob.wildcard.find(&dir)?;
            if found.is_empty() {
                problems.push(glob.no_match_message(&dir));
            }
            for path in found {
                matches.insert(glob.start.join(path));
            }
        }
        Ok((matches, problems))
    }

    /// Returns the [`fixed_dir`] of the first pattern for which that directory is missing or empty.
    pub fn missing_or_empty_dir(&self) -> Option<PathBuf> {
        let is_absent = |glob: &&CaseGlob| match fs::read_dir(self.start_dir_of(glob)) {
            Ok(mut entries) => entries.next().is_none(),
            // Any other error is reported when the cases are listed.
            Err(error) => error.kind() == io::ErrorKind::NotFound,
        };
        let glob = self.globs.iter().find(is_absent)?;
        Some(fixed_dir(&glob.written))
    }

    fn start_dir_of(&self, glob: &CaseGlob) -> PathBuf {
        paths::normalize(&self.base_dir.join(&glob.start))
    }
}

impl CaseGlob {
    fn new(written: &str, shared: &Path) -> Result<Self, String> {
        let dir = fixed_dir(written);
        let start = dir.strip_prefix(shared).unwrap_or(&dir).to_owned();
        let (_, rest) = split(written);
        let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if !start.join(rest).components().all(is_plain) {
            let message = "the relative path of a case cannot contain `..`\n\
                           help: use `..` only before the first wildcard, and start all the \
                           patterns in a list with a common directory";
            return Err(message.into());
        }
        Ok(Self { written: written.to_owned(), start, wildcard: Wildcard::new(rest)? })
    }

    fn no_match_message(&self, dir: &Path) -> String {
        let shown = dir.display();
        let detail = if self.written.contains('{') {
            ": `{a,b}` alternatives are not supported\nhint: pass a list of patterns instead".into()
        } else if dir.is_dir() {
            format!(" in {shown}")
        } else {
            format!(
                ": there is no directory {shown}\n\
                 hint: patterns are relative to the package directory, which contains Cargo.toml"
            )
        };
        format!("the pattern {:?} matches nothing{detail}", self.written)
    }
}

/// Returns the normalized directory at the start of a pattern, before any wildcard.
fn fixed_dir(pattern: &str) -> PathBuf {
    let (dir, _) = split(pattern);
    paths::normalize(Path::new(dir))
}

/// Splits a pattern after the last separator that precedes the first wildcard. A pattern without
/// wildcards is split before its last component.
fn split(pattern: &str) -> (&str, &str) {
    let trimmed = pattern.trim_end_matches(is_separator);
    let plain = &trimmed[..trimmed.find(SPECIAL).unwrap_or(trimmed.len())];
    pattern.split_at(plain.rfind(is_separator).map_or(0, |slash| slash + 1))
}
