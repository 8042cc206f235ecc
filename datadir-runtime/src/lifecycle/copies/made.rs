//! The list of the copies that a test has received.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;
use std::path::{Path, PathBuf};

use datadir_fs::paths;

#[derive(Default)]
pub(in crate::lifecycle) struct MadeCopies {
    by_dest: BTreeMap<PathBuf, MadeCopy>,
    /// The source and destination of every copy so far, including those that were later replaced.
    by_source: BTreeSet<(PathBuf, PathBuf)>,
}

#[derive(Clone)]
pub(super) struct MadeCopy {
    /// The path of the copy within the test's directory. It is empty for that directory itself.
    pub dest: PathBuf,
    pub source: PathBuf,
    /// Whether the copy succeeded.
    pub is_complete: bool,
}

impl MadeCopy {
    /// Returns the source of the entry at `dest`, which is inside this copy.
    pub fn source_of(&self, dest: &Path) -> PathBuf {
        paths::rebase(dest, &self.dest, &self.source).unwrap_or_default()
    }
}

impl MadeCopies {
    /// Adds a copy to the list. If it succeeded, any failed copies inside it have been repaired, so
    /// they are removed from the list.
    pub(super) fn add(&mut self, copy: MadeCopy) {
        if copy.is_complete {
            self.forget_below(&copy.dest, |inner| !inner.is_complete);
        }
        self.by_source.insert((copy.source.clone(), copy.dest.clone()));
        self.by_dest.insert(copy.dest.clone(), copy);
    }

    /// Removes each copy inside `dest` from the list if `is_chosen` returns `true` for it.
    pub(super) fn forget_below(&mut self, dest: &Path, is_chosen: fn(&MadeCopy) -> bool) {
        let chosen = self.below(dest).filter(|inner| is_chosen(inner));
        let dests: Vec<PathBuf> = chosen.map(|inner| inner.dest.clone()).collect();
        for dest in dests {
            self.by_dest.remove(&dest);
        }
    }

    /// Returns the copies that are at `dest` or contain it, the innermost first.
    pub(super) fn at_or_above(&self, dest: &Path) -> impl Iterator<Item = &MadeCopy> {
        dest.ancestors().filter_map(|above| self.by_dest.get(above))
    }

    /// Returns the copies that are inside `dest`, in sorted order.
    pub(super) fn below(&self, dest: &Path) -> impl Iterator<Item = &MadeCopy> {
        // Paths sort by component, so the contents of a directory come directly after it.
        let after = self.by_dest.range::<Path, _>((Bound::Excluded(dest), Bound::Unbounded));
        after.map(|(_, copy)| copy).take_while(move |copy| copy.dest.starts_with(dest))
    }

    /// Returns whether `source` has been copied to `dest`, either by itself or as part of a
    /// directory.
    pub(super) fn has(&self, dest: &Path, source: &Path) -> bool {
        let mut complete = self.at_or_above(dest).take_while(|above| above.is_complete);
        complete.any(|above| above.source_of(dest) == source)
    }

    /// Returns every successful copy of `source`, or of something inside it.
    pub(super) fn of_source(&self, source: &Path) -> Vec<MadeCopy> {
        let mut copies = Vec::new();
        for (copied, dest) in paths::overlapping(&self.by_source, source) {
            let copy = match paths::rebase(source, copied, dest) {
                Some(dest) => MadeCopy { dest, source: source.to_owned(), is_complete: true },
                None => MadeCopy { dest: dest.clone(), source: copied.clone(), is_complete: true },
            };
            if self.has(&copy.dest, &copy.source) {
                copies.push(copy);
            }
        }
        copies
    }
}
