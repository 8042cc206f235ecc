//! The cases of one `each`, as they are on disk now.

use std::path::{Path, PathBuf};

use anyhow::Result;
use datadir_common::cases::{CasePatterns, ListedCase, Selection, Treatment};
use datadir_common::paths;
use datadir_common::wildcard::SPECIAL;

pub struct CaseSuite {
    selection: Selection,
    /// With those that are excluded.
    pub cases: Vec<Case>,
    /// The `@file` lists.
    pub lists: Vec<PathBuf>,
    /// Whether a pattern matches nothing, as when a submodule is not checked out.
    pub has_unmatched_pattern: bool,
}

pub struct Case {
    pub path: PathBuf,
    pub relative: PathBuf,
    pub is_dir: bool,
    pub is_excluded: bool,
    /// See [`partial_stem`].
    pub partial_stems: Vec<String>,
}

impl CaseSuite {
    /// `None` without `each`, or if the patterns are wrong: then no test was compiled from them.
    pub fn list(package: &Path, patterns: &CasePatterns) -> Result<Option<Self>> {
        if patterns.each.is_empty() {
            return Ok(None);
        }
        let only_each = CasePatterns { each: patterns.each.clone(), ..CasePatterns::default() };
        let Ok(selection) = Selection::new(package, patterns) else { return Ok(None) };
        let Ok(with_excluded) = Selection::new(package, &only_each) else { return Ok(None) };
        let listing = with_excluded.listing()?;

        let mut cases = Vec::new();
        for ListedCase { relative, .. } in listing.cases {
            let path = selection.folder().join(&relative);
            let stem_by = |pattern: &String| partial_stem(pattern, &path);
            cases.push(Case {
                is_dir: path.is_dir(),
                is_excluded: selection.treatment(&relative) == Treatment::Exclude,
                partial_stems: patterns.each.iter().filter_map(stem_by).collect(),
                path,
                relative,
            });
        }
        let list_path = |file| paths::normalize(&package.join(file));
        let lists = patterns.list_files().into_iter().map(list_path).collect();
        Ok(Some(Self {
            selection,
            cases,
            lists,
            has_unmatched_pattern: !listing.problems.is_empty(),
        }))
    }

    /// Where the cases' relative paths start.
    pub fn dir(&self) -> &Path {
        self.selection.folder()
    }

    /// Whether `exclude` matches the file, or a folder that it is in.
    pub fn excludes(&self, file: &Path) -> bool {
        let Ok(relative) = file.strip_prefix(self.dir()) else { return false };
        relative.ancestors().any(|entry| self.selection.treatment(entry) == Treatment::Exclude)
    }
}

/// What the wildcards matched in the case's name, if the pattern has more than an extension around them:
/// `add` for `*_input.json` and `add_input.json`. Code replaces the rest to find the case's other files.
fn partial_stem(pattern: &str, case: &Path) -> Option<String> {
    let mut pattern = Path::new(pattern).file_name()?.to_str()?;
    let name = case.file_name()?.to_string_lossy();
    let mut name = name.as_ref();
    // Extensions are no part of a stem, even where they have a wildcard, as in `*_input.*`.
    while let Some((rest, _extension)) = pattern.rsplit_once('.')
        && rest.contains(SPECIAL)
    {
        pattern = rest;
        name = name.rsplit_once('.')?.0;
    }
    let before = &pattern[..pattern.find(SPECIAL)?];
    let after = &pattern[pattern.rfind(['*', '?', ']'])? + 1..];
    if before.is_empty() && after.is_empty() {
        return None;
    }
    Some(name.strip_prefix(before)?.strip_suffix(after)?.to_owned())
}

impl Case {
    /// The folder that goes first in its search order.
    pub fn dir(&self) -> &Path {
        self.dir_of(&self.path)
    }

    /// Where its golden keys are looked for, given the folder of the option `golden`.
    pub fn golden_dir(&self, golden: &Path) -> PathBuf {
        self.dir_of(&golden.join(&self.relative)).to_owned()
    }

    fn dir_of<'p>(&self, path: &'p Path) -> &'p Path {
        if self.is_dir { path } else { path.parent().unwrap_or(path) }
    }
}
