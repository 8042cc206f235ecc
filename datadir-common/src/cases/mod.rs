//! Which files are the cases of a test with `each`, and what `exclude`, `ignore` and `xfail` say of them.

mod list;
mod mistake;
mod patterns;

use std::io;
use std::path::{Path, PathBuf};

use list::List;
pub use mistake::Mistake;
use patterns::Patterns;

/// The strings of each option, as written.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub each: Vec<String>,
    pub exclude: Vec<String>,
    pub ignore: Vec<String>,
    pub xfail: Vec<String>,
}

impl Options {
    pub fn by_name(&self) -> [(&'static str, &[String]); 4] {
        let Self { each, exclude, ignore, xfail } = self;
        [("each", each), ("exclude", exclude), ("ignore", ignore), ("xfail", xfail)]
    }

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
    patterns: Patterns,
    exclude: List,
    ignore: List,
    xfail: List,
}

/// What the patterns match now.
pub struct Listing {
    /// Relative paths, sorted, without those that are excluded.
    pub cases: Vec<(PathBuf, Treatment)>,
    /// Why the suite as a whole must fail: a pattern or an entry matches nothing, or a list cannot be read.
    pub problems: Vec<String>,
}

impl Selection {
    /// Reads the `@file` lists. A fault in one is no mistake in the source, and waits for [`list`](Self::list).
    pub fn new(package: &Path, options: &Options) -> Result<Self, Mistake> {
        let patterns = Patterns::new(package, &options.each)?;
        let list = |option, entries| List::new(option, entries, package, patterns.folder());
        Ok(Self {
            exclude: list("exclude", &options.exclude)?,
            ignore: list("ignore", &options.ignore)?,
            xfail: list("xfail", &options.xfail)?,
            patterns,
        })
    }

    /// Where the relative paths start, without the cost of reading the lists.
    pub fn folder_of(package: &Path, options: &Options) -> Result<PathBuf, Mistake> {
        Ok(Patterns::new(package, &options.each)?.folder().to_owned())
    }

    /// Where the relative paths start.
    pub fn folder(&self) -> &Path {
        self.patterns.folder()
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
    pub fn would_take(&self, relative: &Path, is_folder: bool) -> bool {
        self.patterns.matches(relative, is_folder) && self.treatment(relative) != Treatment::Exclude
    }

    pub fn list(&self) -> io::Result<Listing> {
        let (matches, mut problems) = self.patterns.find()?;
        let mut cases = Vec::new();
        for path in &matches {
            let treatment = self.treatment(path);
            if treatment != Treatment::Exclude {
                cases.push((path.clone(), treatment));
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
        if !cases.is_empty() {
            for entry in [&self.ignore, &self.xfail]
                .iter()
                .flat_map(|list| list.unmatched(cases.iter().map(|(path, _)| path)))
            {
                let example = cases[0].0.display();
                problems.push(format!(
                    "{entry} matches no case: remove or correct it (paths look like {example}; \
                     a file that lists paths needs an `@` before its name)"
                ));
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
