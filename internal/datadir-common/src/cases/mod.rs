//! Which files are the cases of a test with `each`, and what `exclude`, `ignore` and `xfail` say of them.

mod globs;
mod invalid;
mod list;

use std::path::{Path, PathBuf};

use globs::CaseGlobs;
pub use invalid::InvalidPattern;
use list::List;

use crate::wildcard::WalkError;

/// The strings of each option, as written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CasePatterns {
    pub each: Vec<String>,
    pub exclude: Vec<String>,
    pub ignore: Vec<String>,
    pub xfail: Vec<String>,
}

impl CasePatterns {
    /// The `@file` lists, relative to the package.
    pub fn list_files(&self) -> Vec<&str> {
        let entries = [&self.exclude, &self.ignore, &self.xfail].into_iter().flatten();
        entries.filter_map(|entry| entry.strip_prefix('@')).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Treatment {
    Run,
    Exclude,
    Ignore,
    Xfail,
}

pub struct Selection {
    globs: CaseGlobs,
    exclude: List,
    ignore: List,
    xfail: List,
}

/// What the patterns match now.
pub struct Listing {
    /// Sorted, and without those that are excluded.
    pub cases: Vec<ListedCase>,
    /// Why the suite as a whole must fail: a pattern or an entry matches nothing, or a list cannot be read.
    pub problems: Vec<String>,
}

pub struct ListedCase {
    pub relative: PathBuf,
    pub treatment: Treatment,
}

impl Selection {
    /// Reads the `@file` lists. A fault in one is no mistake in the source, and waits for [`listing`](Self::listing).
    pub fn new(package: &Path, patterns: &CasePatterns) -> Result<Self, InvalidPattern> {
        let globs = CaseGlobs::new(package, &patterns.each)?;
        let list = |option, entries| List::new(option, entries, package, globs.base_dir());
        Ok(Self {
            exclude: list("exclude", &patterns.exclude)?,
            ignore: list("ignore", &patterns.ignore)?,
            xfail: list("xfail", &patterns.xfail)?,
            globs,
        })
    }

    /// Where the relative paths start, without the cost of reading the lists.
    pub fn base_dir_of(package: &Path, patterns: &CasePatterns) -> Result<PathBuf, InvalidPattern> {
        Ok(CaseGlobs::new(package, &patterns.each)?.base_dir().to_owned())
    }

    /// Where the relative paths start.
    pub fn base_dir(&self) -> &Path {
        self.globs.base_dir()
    }

    /// The fixed folder of a pattern, as written, if it is missing or empty.
    pub fn missing_or_empty_dir(&self) -> Option<PathBuf> {
        self.globs.missing_or_empty_dir()
    }

    /// Whether every list was read, and all its entries are valid.
    pub fn has_whole_lists(&self) -> bool {
        self.lists().iter().all(|(list, _)| list.faults().is_empty())
    }

    pub fn treatment(&self, relative: &Path) -> Treatment {
        let first = self.lists().into_iter().find(|(list, _)| list.first_match(relative).is_some());
        first.map_or(Treatment::Run, |(_, treatment)| treatment)
    }

    /// The entry of `xfail` that matches, and where it stands.
    pub fn xfail_entry(&self, relative: &Path) -> Option<String> {
        self.xfail.first_match(relative).map(ToString::to_string)
    }

    /// Whether a file or folder at this relative path is a case, or would be one if it existed.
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
            problems.push(format!("every case is excluded: `exclude` matches all {count}"));
        }
        for (list, _) in self.lists() {
            problems.extend_from_slice(list.faults());
        }
        // With no case at all, every entry would be named for a fault that is not its own.
        if let Some(example) = cases.first() {
            let example = example.relative.display();
            for list in [&self.ignore, &self.xfail] {
                for entry in list.unmatched(cases.iter().map(|case| &case.relative)) {
                    problems.push(format!(
                        "{entry} matches no case: remove or correct it (paths look like {example}; \
                         a file that lists paths needs an `@` before its name)"
                    ));
                }
            }
        }
        Ok(Listing { cases, problems })
    }

    /// Where several match a case, the first wins.
    fn lists(&self) -> [(&List, Treatment); 3] {
        [
            (&self.exclude, Treatment::Exclude),
            (&self.ignore, Treatment::Ignore),
            (&self.xfail, Treatment::Xfail),
        ]
    }
}
