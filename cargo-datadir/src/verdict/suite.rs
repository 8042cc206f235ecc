//! Lists a suite, which is the set of cases of one `each` option, as it is on disk now.

use std::path::{Path, PathBuf};

use anyhow::Result;
use datadir_common::cases::{CasePatterns, ListedCase, Selection, Treatment};
use datadir_common::paths;
use datadir_common::wildcard::SPECIAL;

pub struct CaseSuite {
    selection: Selection,
    /// All cases, including those that `exclude` matches.
    pub cases: Vec<Case>,
    /// The paths of the list files that `exclude`, `ignore` and `xfail` refer to with `@file`.
    pub lists: Vec<PathBuf>,
    /// Whether some `each` pattern matches nothing, for example because a submodule is not checked
    /// out.
    pub has_unmatched_pattern: bool,
}

pub struct Case {
    pub path: PathBuf,
    /// The path relative to [`CaseSuite::dir`].
    pub relative: PathBuf,
    pub is_dir: bool,
    pub is_excluded: bool,
    /// The part of the name that each pattern's wildcards matched, such as `add` in
    /// `add_input.json` for `*_input.json`. See [`partial_stem`].
    pub partial_stems: Vec<String>,
}

impl CaseSuite {
    /// Lists the cases. Returns `None` if there is no `each` option, or if the patterns are invalid
    /// and so no test can have been compiled from them.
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
            let path = selection.base_dir().join(&relative);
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

    /// Returns the directory that the paths of the cases are relative to.
    pub fn dir(&self) -> &Path {
        self.selection.base_dir()
    }

    /// Returns `true` if `exclude` matches `file` or a directory that contains it.
    pub fn excludes(&self, file: &Path) -> bool {
        let Ok(relative) = file.strip_prefix(self.dir()) else { return false };
        relative.ancestors().any(|entry| self.selection.treatment(entry) == Treatment::Exclude)
    }
}

/// Returns the part of a case's name that the wildcards matched. For the pattern `*_input.json` and
/// the case `add_input.json`, this is `add`. A test typically replaces the rest of the name to find
/// related files.
///
/// Returns `None` for a pattern such as `*.json`, whose wildcards cover the whole stem.
fn partial_stem(pattern: &str, case: &Path) -> Option<String> {
    let mut pattern = Path::new(pattern).file_name()?.to_str()?;
    let name = case.file_name()?.to_string_lossy();
    let mut name = name.as_ref();
    // An extension is not part of the stem, even if it has a wildcard, as in `*_input.*`.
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
    /// Returns the directory that comes first in the case's search order. This is the case itself
    /// if it is a directory, and otherwise its parent.
    pub fn dir(&self) -> &Path {
        self.dir_of(&self.path)
    }

    /// Returns the directory in which the case's golden keys are looked up, given the directory of
    /// the `golden` option.
    pub fn golden_dir(&self, golden: &Path) -> PathBuf {
        self.dir_of(&golden.join(&self.relative)).to_owned()
    }

    fn dir_of<'p>(&self, path: &'p Path) -> &'p Path {
        if self.is_dir { path } else { path.parent().unwrap_or(path) }
    }
}
