//! The checked-in entries that a test has been given.
//!
//! One list serves the rules of an update, a failure's output and the journal.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::disk::paths;
use crate::error::Shown;

/// How many a failure shows, besides the case.
const MOST_SHOWN: usize = 10;

/// Up to this many entries are told from a repeated request by looking at each.
const FEW: usize = 8;

/// Most tests have an input or two, and unoptimised even an empty set is slow to drop. So each set
/// is made only when it is needed.
#[derive(Default)]
pub(crate) struct Inputs {
    /// In the order of their first requests.
    entries: Vec<PathBuf>,
    /// The same, once they are more than a few.
    set: Option<BTreeSet<PathBuf>>,
    /// The patterns that `glob` was given.
    pub globs: Option<BTreeSet<PathBuf>>,
    /// What `dir()` and `shared_dir()` found.
    pub dir: Option<PathBuf>,
    pub shared_dir: Option<PathBuf>,
    /// Pairs of a real path and an input that needs it: the input's target, or a link on the way there.
    real: Option<BTreeSet<(PathBuf, PathBuf)>>,
    /// How many of the entries are in `real` so far. Only an update needs them there.
    traced: usize,
}

impl Inputs {
    pub fn contains(&self, entry: &Path) -> bool {
        match &self.set {
            Some(set) => set.contains(entry),
            None => self.entries.iter().any(|known| known == entry),
        }
    }

    /// Returns whether it is new.
    pub(super) fn add(&mut self, entry: &Path) -> bool {
        if self.contains(entry) {
            return false;
        }
        self.entries.push(entry.to_owned());
        if self.entries.len() > FEW {
            let set = self.set.get_or_insert_default();
            set.extend(self.entries[set.len()..].iter().cloned());
        }
        true
    }

    /// An input that would change if the entry at this real path were replaced.
    pub fn within(&mut self, entry: &Path) -> Option<&Path> {
        let real = self.real.get_or_insert_default();
        for input in &self.entries[self.traced..] {
            for step in paths::trail(input) {
                real.insert((step, input.clone()));
            }
        }
        self.traced = self.entries.len();
        let (first, input) = real.range((entry.to_owned(), PathBuf::new())..).next()?;
        first.starts_with(entry).then_some(input)
    }

    /// The lines for a failure's output; `None` if there is nothing to list.
    pub(super) fn describe(&self, case: Option<&Path>, package: &Path) -> Option<String> {
        let others: Vec<&Path> =
            self.entries.iter().map(PathBuf::as_path).filter(|path| Some(*path) != case).collect();
        let mut lines = String::new();
        for path in case.iter().chain(others.iter().take(MOST_SHOWN)) {
            let relative = paths::relative(package, path);
            let relative = if relative.as_os_str().is_empty() { Path::new(".") } else { &relative };
            lines += &format!("\n  {}", relative.shown());
            if is_lfs_pointer(path) {
                lines += "  (a Git LFS pointer, not the file itself: fetch it with `git lfs pull`)";
            }
        }
        if others.len() > MOST_SHOWN {
            lines += &format!("\n  and {} more", others.len() - MOST_SHOWN);
        }
        (!lines.is_empty()).then(|| format!("the test's inputs:{lines}"))
    }
}

fn is_lfs_pointer(path: &Path) -> bool {
    const START: &[u8] = b"version https://git-lfs.github.com/spec/";
    let mut start = [0; START.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == START
}
