//! Tracks what a test has requested. An update must not change what those requests return in the
//! next run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use datadir_fs::paths;

/// The checked-in files and directories that a test has requested so far.
///
/// The private fields are indexes of `paths`. They are built on demand, because most tests never
/// update a golden file. This relies on the runtime only ever appending to `paths`.
#[derive(Default)]
pub struct Inputs {
    /// The paths of the inputs, without duplicates, in the order in which they were requested.
    pub paths: Vec<PathBuf>,
    /// The patterns that were passed to `glob`.
    pub globs: BTreeSet<PathBuf>,
    /// The directory that `dir()` found.
    pub dir: Option<PathBuf>,
    /// The directory that `shared_dir()` found.
    pub shared_dir: Option<PathBuf>,
    /// The first `indexed.len()` elements of `paths`, for fast lookup.
    indexed: BTreeSet<PathBuf>,
    /// Pairs of a canonical path and an input that depends on it. The path is either the entry that
    /// the input resolves to, or a symlink on the way there.
    dependents: BTreeSet<(PathBuf, PathBuf)>,
    /// The number of elements of `paths` that have been added to `dependents`.
    resolved: usize,
}

impl Inputs {
    /// Returns whether the test has requested exactly this path.
    pub(crate) fn contains(&mut self, path: &Path) -> bool {
        for new_path in &self.paths[self.indexed.len()..] {
            self.indexed.insert(new_path.clone());
        }
        self.indexed.contains(path)
    }

    /// Returns an input that would change if the entry at this canonical path were replaced.
    pub(crate) fn depending_on(&mut self, entry: &Path) -> Option<&Path> {
        for input in &self.paths[self.resolved..] {
            for dependency in paths::dependencies(input) {
                self.dependents.insert((dependency, input.clone()));
            }
        }
        self.resolved = self.paths.len();
        let (first, input) = self.dependents.range((entry.to_owned(), PathBuf::new())..).next()?;
        first.starts_with(entry).then_some(input)
    }
}
