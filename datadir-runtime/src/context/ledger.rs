//! Which copies a test has been given. A *place* is a path within the test's folder.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::copy::Discarded;
use crate::disk::paths;
use crate::error::{Error, Result, Shown, quoted};

#[derive(Default)]
pub(super) struct Ledger {
    /// Sorted by place. Not a `BTreeMap`, as each kind of one adds much to a cold build.
    by_place: Vec<Placed>,
    /// The source and the place of every request so far, including those since forgotten.
    by_source: BTreeSet<(PathBuf, PathBuf)>,
}

#[derive(Clone)]
pub(super) struct Placed {
    /// Empty for the test's folder itself.
    pub place: PathBuf,
    pub source: PathBuf,
    /// False while it is being copied, and after that has failed.
    pub is_whole: bool,
}

impl Ledger {
    pub fn note(&mut self, place: &Path, source: &Path, is_whole: bool) {
        let placed = Placed { place: place.to_owned(), source: source.to_owned(), is_whole };
        self.by_source.insert((source.to_owned(), place.to_owned()));
        match self.position(place) {
            Ok(index) => self.by_place[index] = placed,
            Err(index) => self.by_place.insert(index, placed),
        }
    }

    pub fn forget(&mut self, place: &Path) {
        if let Ok(index) = self.position(place) {
            self.by_place.remove(index);
        }
    }

    pub fn forget_below(&mut self, place: &Path) {
        self.by_place.drain(self.range_below(place));
    }

    /// The requests at or above `place`, the nearest first.
    pub fn at_or_above(&self, place: &Path) -> impl Iterator<Item = &Placed> {
        place.ancestors().filter_map(|above| Some(&self.by_place[self.position(above).ok()?]))
    }

    /// The requests strictly below `place`.
    pub fn below(&self, place: &Path) -> &[Placed] {
        &self.by_place[self.range_below(place)]
    }

    /// Whether `source` has been copied to `place`, alone or as part of a folder.
    pub fn has_copied(&self, place: &Path, source: &Path) -> bool {
        (self.at_or_above(place).take_while(|above| above.is_whole))
            .any(|above| source_of(place, &above.place, &above.source) == source)
    }

    /// Every copy of `source` or of a part of it: what was copied, and its place.
    pub fn copies_of(&self, source: &Path) -> Vec<(PathBuf, PathBuf)> {
        let mut copies = Vec::new();
        if self.by_place.is_empty() {
            return copies;
        }
        for (copied, place) in paths::overlapping(&self.by_source, source) {
            let copy = match paths::moved(source, copied, place) {
                Some(place) => (source.to_owned(), place),
                None => (copied.clone(), place.clone()),
            };
            if self.has_copied(&copy.1, &copy.0) {
                copies.push(copy);
            }
        }
        copies
    }

    /// Two sources may want one place: `shared_dir()` puts `tests/data/x` at `data/x`, and so does
    /// the key `"data/x"`. The second is refused, or the test would take one file for the other.
    pub fn require_no_rival(&self, place: &Path, source: &Path) -> Result<()> {
        let check = |place: &Path, ours: &Path, theirs: &Path| {
            if ours == theirs || !ours.exists() || !theirs.exists() {
                return Ok(());
            }
            Err(Error::refusal(format!(
                "cannot copy {}: its place in the test's folder, {}, is taken by the copy of {}; rename one",
                ours.shown(),
                quoted(place),
                theirs.shown()
            )))
        };
        for above in self.at_or_above(place) {
            check(place, source, &source_of(place, &above.place, &above.source))?;
        }
        for inner in self.below(place) {
            check(&inner.place, &source_of(&inner.place, place, source), &inner.source)?;
        }
        Ok(())
    }

    /// An entry that the source has, that an earlier request made, and that is gone.
    pub fn deleted<'f>(
        &self,
        discarded: &'f Discarded,
        place: &Path,
        source: &Path,
        dest: &Path,
    ) -> Option<&'f PathBuf> {
        // A test's first request, which is often its only one.
        if self.by_place.is_empty() {
            return None;
        }
        discarded.missing.iter().find(|path| {
            let rest = path.strip_prefix(dest).unwrap_or(path);
            let place = place.join(rest);
            self.has_copied(&place, &source.join(rest))
                || self.below(&place).iter().any(|inner| inner.is_whole)
        })
    }

    fn position(&self, place: &Path) -> Result<usize, usize> {
        self.by_place.binary_search_by(|placed| placed.place.as_path().cmp(place))
    }

    /// Paths sort name by name, so all that lies below a place follows it at once.
    fn range_below(&self, place: &Path) -> Range<usize> {
        let start = self.position(place).map_or_else(|index| index, |index| index + 1);
        start
            ..start
                + self.by_place[start..].partition_point(|placed| placed.place.starts_with(place))
    }
}

/// Where `place` comes from, in the copy of `source` at the place `above`.
fn source_of(place: &Path, above: &Path, source: &Path) -> PathBuf {
    paths::moved(place, above, source).unwrap_or_default()
}
