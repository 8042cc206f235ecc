//! The workspace's data directories, and the role of each.
//!
//! The data directories are the tests' search directories, the directories of their `each`
//! patterns, and the directories named by their `golden` options. Only the tests that may read data
//! count.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::suite::CaseSuite;
use super::test::Test;
use crate::workspace::Workspace;

pub struct DataLayout<'a> {
    /// The search directories that do not depend on a case, and the directories of `golden`
    /// options.
    searched: HashSet<&'a Path>,
    /// The shared roots, such as `tests/data`.
    roots: HashSet<&'a Path>,
    /// The search directories that are named after a test.
    own: HashSet<&'a Path>,
    /// The suites, grouped by [`CaseSuite::dir`].
    suites: HashMap<&'a Path, Vec<&'a CaseSuite>>,
    /// For each package, every directory in which one of its tests looks up keys.
    pub key_dirs: Vec<HashSet<PathBuf>>,
    /// Every directory in which keys or cases are looked up, and all their ancestors.
    searched_and_above: HashSet<PathBuf>,
    /// The package directories and all their ancestors.
    packages_and_above: HashSet<&'a Path>,
}

/// The role of a directory, which decides whether a string that names the directory makes all its
/// files unknown. See [`MatchScope`](super::template_index::MatchScope).
#[derive(Clone, Copy, PartialEq)]
pub enum DirKind {
    /// The directory is neither `Searched` nor `Package`. An example is a directory that a test
    /// requests by its key.
    Ordinary,
    /// Keys or cases are looked up in this directory or in one below it.
    Searched,
    /// This is a package directory, or an ancestor of one.
    Package,
}

impl<'a> DataLayout<'a> {
    pub fn new(workspace: &'a Workspace, tests: &'a [Test]) -> Self {
        let mut layout = Self {
            searched: HashSet::new(),
            roots: HashSet::new(),
            own: HashSet::new(),
            suites: HashMap::new(),
            key_dirs: vec![HashSet::new(); workspace.packages.len()],
            searched_and_above: HashSet::new(),
            packages_and_above: workspace.package_dirs().flat_map(Path::ancestors).collect(),
        };
        for test in tests.iter().filter(|test| test.reads_data()) {
            layout.searched.extend(test.search_dirs().chain(test.golden.as_deref()));
            layout.roots.extend(test.dirs.roots.iter().map(PathBuf::as_path));
            layout.own.extend(test.dirs.own.iter().map(PathBuf::as_path));
            let dirs = test.search_dirs().map(Path::to_owned).chain(test.case_dirs());
            layout.key_dirs[test.package].extend(dirs);
            for suite in &test.suites {
                let known = layout.suites.entry(suite.dir()).or_default();
                if !known.iter().any(|&other| std::ptr::eq(other, &**suite)) {
                    known.push(suite);
                }
            }
        }
        let key_dirs = layout.key_dirs.iter().flatten().map(PathBuf::as_path);
        for dir in key_dirs.chain(layout.suites.keys().copied()) {
            for parent in dir.ancestors() {
                if !layout.searched_and_above.insert(parent.to_owned()) {
                    break;
                }
            }
        }
        layout
    }

    pub fn data_dirs(&self) -> impl Iterator<Item = &'a Path> {
        self.searched.iter().chain(self.suites.keys()).copied()
    }

    /// Returns the innermost data directory that contains `file`.
    pub fn data_dir_of<'f>(&self, file: &'f Path) -> Option<&'f Path> {
        let mut parents = file.ancestors().skip(1);
        parents.find(|dir| self.is_searched(dir) || self.is_suite_dir(dir))
    }

    pub fn suites(&self) -> impl Iterator<Item = &'a CaseSuite> {
        self.suites.values().flatten().copied()
    }

    /// Returns the suites whose directory contains `file`.
    pub fn suites_around(&self, file: &Path) -> impl Iterator<Item = &'a CaseSuite> {
        file.ancestors().filter_map(|dir| self.suites.get(dir)).flatten().copied()
    }

    pub fn kind_of(&self, dir: &Path) -> DirKind {
        if self.packages_and_above.contains(dir) {
            DirKind::Package
        } else if self.searched_and_above.contains(dir) {
            DirKind::Searched
        } else {
            DirKind::Ordinary
        }
    }

    /// Returns `true` if `dir` is a search directory that does not depend on a case, or the
    /// directory of a `golden` option.
    pub fn is_searched(&self, dir: &Path) -> bool {
        self.searched.contains(dir)
    }

    pub fn is_suite_dir(&self, dir: &Path) -> bool {
        self.suites.contains_key(dir)
    }

    pub fn is_below_a_root(&self, file: &Path) -> bool {
        file.ancestors().any(|dir| self.roots.contains(dir))
    }

    /// Returns `true` if `file` is below a test's own directory, which is one named after the test.
    pub fn is_in_an_own_dir(&self, file: &Path) -> bool {
        file.ancestors().any(|dir| self.own.contains(dir))
    }
}
