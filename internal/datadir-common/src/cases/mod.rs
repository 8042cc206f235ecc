//! Finds the cases of a test that uses `each`, and applies `exclude`, `ignore` and `xfail` to them.

mod globs;
mod invalid;
mod list;

use std::path::{Path, PathBuf};

use globs::CaseGlobs;
pub use invalid::InvalidPattern;
use list::CaseList;

use crate::wildcard::WalkError;

/// The values of the options that select cases, as they appear in the source code.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CasePatterns {
    pub each: Vec<String>,
    pub exclude: Vec<String>,
    pub ignore: Vec<String>,
    pub xfail: Vec<String>,
}

impl CasePatterns {
    /// Returns the paths of the `@file` lists, relative to the package directory.
    pub fn list_files(&self) -> Vec<&str> {
        let mut files = Vec::new();
        for entries in [&self.exclude, &self.ignore, &self.xfail] {
            for entry in entries {
                files.extend(entry.strip_prefix('@'));
            }
        }
        files
    }
}

/// How a case is handled, depending on which option matches it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Treatment {
    Run,
    Exclude,
    Ignore,
    Xfail,
}

/// The parsed form of [`CasePatterns`], which decides what is a case and how it is handled.
pub struct Selection {
    globs: CaseGlobs,
    exclude: CaseList,
    ignore: CaseList,
    xfail: CaseList,
}

/// The cases that currently exist on disk.
pub struct Listing {
    /// The cases, sorted by path. Excluded cases are left out.
    pub cases: Vec<ListedCase>,
    /// Errors that do not belong to any one case, such as an `each` pattern or an `ignore` or
    /// `xfail` entry that matches nothing, or an `@file` list that cannot be read.
    pub problems: Vec<String>,
}

pub struct ListedCase {
    pub relative: PathBuf,
    pub treatment: Treatment,
}

impl Selection {
    /// Parses the patterns and reads the `@file` lists.
    ///
    /// An error in a list file is not a mistake in the source code, so it is reported later, by
    /// [`listing`](Self::listing).
    pub fn new(package: &Path, patterns: &CasePatterns) -> Result<Self, InvalidPattern> {
        let globs = CaseGlobs::new(package, &patterns.each)?;
        let list = |option, entries| CaseList::new(option, entries, package, globs.base_dir());
        Ok(Self {
            exclude: list("exclude", &patterns.exclude)?,
            ignore: list("ignore", &patterns.ignore)?,
            xfail: list("xfail", &patterns.xfail)?,
            globs,
        })
    }

    /// Computes [`base_dir`](Self::base_dir) without reading the `@file` lists.
    pub fn base_dir_of(package: &Path, patterns: &CasePatterns) -> Result<PathBuf, InvalidPattern> {
        Ok(CaseGlobs::new(package, &patterns.each)?.base_dir().to_owned())
    }

    /// Returns the directory that the cases' paths are relative to.
    pub fn base_dir(&self) -> &Path {
        self.globs.base_dir()
    }

    /// Returns the directory that a pattern starts with, as written in the pattern, if that
    /// directory is missing or empty.
    pub fn missing_or_empty_dir(&self) -> Option<PathBuf> {
        self.globs.missing_or_empty_dir()
    }

    /// Returns `true` if every `@file` list could be read and contains only valid entries.
    pub fn has_valid_lists(&self) -> bool {
        self.lists().iter().all(|(list, _)| list.errors().is_empty())
    }

    pub fn treatment(&self, relative: &Path) -> Treatment {
        let first = self.lists().into_iter().find(|(list, _)| list.first_match(relative).is_some());
        first.map_or(Treatment::Run, |(_, treatment)| treatment)
    }

    /// Describes the `xfail` entry that matches a case, including its file and line if it has them.
    pub fn xfail_entry(&self, relative: &Path) -> Option<String> {
        self.xfail.first_match(relative).map(ToString::to_string)
    }

    /// Returns `true` if a file or directory at this relative path is a case, or would be one if it
    /// existed.
    pub fn is_case(&self, relative: &Path, is_dir: bool) -> bool {
        self.globs.matches(relative, is_dir) && self.treatment(relative) != Treatment::Exclude
    }

    pub fn listing(&self) -> Result<Listing, WalkError> {
        let (matches, mut problems) = self.globs.find()?;
        let mut cases = Vec::new();
        for path in &matches {
            let treatment = self.treatment(path);
            if treatment != Treatment::Exclude {
                cases.push(ListedCase { relative: path.clone(), treatment });
            }
        }
        if cases.is_empty() && !matches.is_empty() {
            let count = matches.len();
            problems.push(format!("every case is excluded: `exclude` matches all {count} of them"));
        }
        for (list, _) in self.lists() {
            problems.extend_from_slice(list.errors());
        }
        // If there are no cases, no entry can match, and reporting each one would be misleading.
        if let Some(example) = cases.first() {
            let example = example.relative.display();
            for list in [&self.ignore, &self.xfail] {
                for entry in list.unmatched(cases.iter().map(|case| &case.relative)) {
                    problems.push(format!(
                        "{entry} matches no case\n\
                         hint: remove or correct the entry (case paths look like `{example}`), or \
                         put `@` before it if it names a list file"
                    ));
                }
            }
        }
        Ok(Listing { cases, problems })
    }

    /// Returns the lists in order of precedence. If several match a case, the first one applies.
    fn lists(&self) -> [(&CaseList, Treatment); 3] {
        [
            (&self.exclude, Treatment::Exclude),
            (&self.ignore, Treatment::Ignore),
            (&self.xfail, Treatment::Xfail),
        ]
    }
}
