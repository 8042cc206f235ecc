//! Which keys a test has been given copies of.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::copy::Found;
use crate::disk::paths;
use crate::error::{Error, Result};

/// Sorted by key. Not a `BTreeMap`, as each kind of one adds much to a cold build.
#[derive(Default)]
pub(super) struct Ledger(Vec<Record>);

#[derive(Clone)]
pub(super) struct Record {
    /// Empty for the test's folder itself.
    pub key: PathBuf,
    pub source: PathBuf,
    /// False while it is being copied, and after that has failed.
    pub is_whole: bool,
}

impl Ledger {
    pub fn note(&mut self, key: &Path, source: &Path, is_whole: bool) {
        let record = Record { key: key.to_owned(), source: source.to_owned(), is_whole };
        match self.position(key) {
            Ok(index) => self.0[index] = record,
            Err(index) => self.0.insert(index, record),
        }
    }

    pub fn forget(&mut self, key: &Path) {
        if let Ok(index) = self.position(key) {
            self.0.remove(index);
        }
    }

    pub fn forget_below(&mut self, key: &Path) {
        self.0.drain(self.range_below(key));
    }

    /// The requests at or above `key`, the nearest first.
    pub fn at_or_above(&self, key: &Path) -> impl Iterator<Item = &Record> {
        key.ancestors().filter_map(|above| Some(&self.0[self.position(above).ok()?]))
    }

    /// The requests strictly below `key`.
    pub fn below(&self, key: &Path) -> &[Record] {
        &self.0[self.range_below(key)]
    }

    /// Whether `source` has been copied to `key`, alone or as part of a folder.
    pub fn has_copied(&self, key: &Path, source: &Path) -> bool {
        (self.at_or_above(key).take_while(|above| above.is_whole))
            .any(|above| source_of(key, &above.key, &above.source) == source)
    }

    /// `dir`, `shared_dir` and a case are copied to places that a key can name too.
    pub fn require_no_rival(&self, key: &Path, source: &Path) -> Result<()> {
        let check = |place: &Path, ours: &Path, theirs: &Path| {
            if ours == theirs || !ours.exists() || !theirs.exists() {
                return Ok(());
            }
            Err(Error::refusal(format!(
                "cannot copy {}: its place in the test's folder, {place:?}, is taken by the copy of {}; rename one",
                ours.display(),
                theirs.display()
            )))
        };
        for above in self.at_or_above(key) {
            check(key, source, &source_of(key, &above.key, &above.source))?;
        }
        for inner in self.below(key) {
            check(&inner.key, &source_of(&inner.key, key, source), &inner.source)?;
        }
        Ok(())
    }

    /// An entry that the source has, that an earlier request made, and that is gone.
    pub fn deleted<'f>(
        &self,
        found: &'f Found,
        key: &Path,
        source: &Path,
        dest: &Path,
    ) -> Option<&'f PathBuf> {
        // A test's first request, which is often its only one.
        if self.0.is_empty() {
            return None;
        }
        found.missing.iter().find(|path| {
            let rest = path.strip_prefix(dest).unwrap_or(path);
            let key = key.join(rest);
            self.has_copied(&key, &source.join(rest))
                || self.below(&key).iter().any(|inner| inner.is_whole)
        })
    }

    fn position(&self, key: &Path) -> Result<usize, usize> {
        self.0.binary_search_by(|record| record.key.as_path().cmp(key))
    }

    /// Paths sort name by name, so all that lies below a key follows it at once.
    fn range_below(&self, key: &Path) -> Range<usize> {
        let start = self.position(key).map_or_else(|index| index, |index| index + 1);
        start..start + self.0[start..].partition_point(|record| record.key.starts_with(key))
    }
}

/// Where `key` comes from, in the copy of `source` at the key `above`.
fn source_of(key: &Path, above: &Path, source: &Path) -> PathBuf {
    paths::below(source, key.strip_prefix(above).unwrap_or(key))
}
