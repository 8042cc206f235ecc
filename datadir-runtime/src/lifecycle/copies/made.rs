//! Which copies a test has been given.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;
use std::path::{Path, PathBuf};

use datadir_fs::paths;

#[derive(Default)]
pub(in crate::lifecycle) struct MadeCopies {
    by_dest: BTreeMap<PathBuf, MadeCopy>,
    /// The source and the place of every request so far, including those since forgotten.
    by_source: BTreeSet<(PathBuf, PathBuf)>,
}

#[derive(Clone)]
pub(super) struct MadeCopy {
    /// Empty for the test's folder itself.
    pub place: PathBuf,
    pub source: PathBuf,
    /// False if copying it has failed.
    pub is_complete: bool,
}

impl MadeCopy {
    /// Where a place within this copy comes from.
    pub fn source_of(&self, place: &Path) -> PathBuf {
        paths::rebase(place, &self.place, &self.source).unwrap_or_default()
    }
}

impl MadeCopies {
    /// A whole copy also mends those inside it that had failed.
    pub(super) fn add(&mut self, copy: MadeCopy) {
        if copy.is_complete {
            self.forget_below(&copy.place, |inner| !inner.is_complete);
        }
        self.by_source.insert((copy.source.clone(), copy.place.clone()));
        self.by_dest.insert(copy.place.clone(), copy);
    }

    pub(super) fn forget_below(&mut self, place: &Path, is_chosen: fn(&MadeCopy) -> bool) {
        let chosen = self.below(place).filter(|inner| is_chosen(inner));
        let places: Vec<PathBuf> = chosen.map(|inner| inner.place.clone()).collect();
        for place in places {
            self.by_dest.remove(&place);
        }
    }

    /// The copies at or above `place`, the nearest first.
    pub(super) fn at_or_above(&self, place: &Path) -> impl Iterator<Item = &MadeCopy> {
        place.ancestors().filter_map(|above| self.by_dest.get(above))
    }

    /// The copies strictly below `place`, sorted.
    pub(super) fn below(&self, place: &Path) -> impl Iterator<Item = &MadeCopy> {
        // Paths sort name by name, so all that lies below a place follows it at once.
        let after = self.by_dest.range::<Path, _>((Bound::Excluded(place), Bound::Unbounded));
        after.map(|(_, copy)| copy).take_while(move |copy| copy.place.starts_with(place))
    }

    /// Whether `source` has been copied to `place`, alone or as part of a folder.
    pub(super) fn has(&self, place: &Path, source: &Path) -> bool {
        let mut whole = self.at_or_above(place).take_while(|above| above.is_complete);
        whole.any(|above| above.source_of(place) == source)
    }

    /// Every copy of `source`, or of a part of it.
    pub(super) fn of_source(&self, source: &Path) -> Vec<MadeCopy> {
        let mut copies = Vec::new();
        for (copied, place) in paths::overlapping(&self.by_source, source) {
            let copy = match paths::rebase(source, copied, place) {
                Some(place) => MadeCopy { place, source: source.to_owned(), is_complete: true },
                None => {
                    MadeCopy { place: place.clone(), source: copied.clone(), is_complete: true }
                }
            };
            if self.has(&copy.place, &copy.source) {
                copies.push(copy);
            }
        }
        copies
    }
}
