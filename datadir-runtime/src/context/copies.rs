//! Which keys a test has been given copies of, and what a further request does to them.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::{InTheWay, Test};
use crate::copy::{Existing, Found};
use crate::disk::{self, paths, remove};
use crate::error::{Context, Error, Result};
use crate::site::CopyMode;
use crate::{report, sync};

/// Held for the whole of a request, so that a test's threads take turns.
pub(super) type Copies = Mutex<Ledger>;

/// By key; the empty key stands for the test's folder itself.
#[derive(Default)]
pub(super) struct Ledger(BTreeMap<PathBuf, Record>);

#[derive(Clone)]
struct Record {
    source: PathBuf,
    /// False while it is being copied, and after that has failed.
    is_whole: bool,
}

impl Ledger {
    /// The nearest request at or above `key`.
    fn nearest(&self, key: &Path) -> Option<&Record> {
        key.ancestors().find_map(|above| self.0.get(above))
    }

    /// Whether `source` has been copied to `key`, alone or as part of a folder.
    fn has_copied(&self, key: &Path, source: &Path) -> bool {
        for above in key.ancestors() {
            match (self.0.get(above), key.strip_prefix(above)) {
                (Some(record), _) if !record.is_whole => return false,
                (Some(record), Ok(rest)) if record.source.join(rest) == source => return true,
                _ => {}
            }
        }
        false
    }

    /// The requests strictly below `key`.
    fn below(&self, key: &Path) -> Vec<(PathBuf, Record)> {
        let after = self.0.range::<Path, _>((Bound::Excluded(key), Bound::Unbounded));
        after
            .take_while(|(inner, _)| inner.starts_with(key))
            .map(|(inner, record)| (inner.clone(), record.clone()))
            .collect()
    }

    /// `dir`, `shared_dir` and a case are copied to places that a key can name too.
    fn require_no_rival(&self, key: &Path, source: &Path) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        for (other_key, other) in self.at_or_above(key).into_iter().chain(self.below(key)) {
            let (place, ours, theirs) =
                match (key.strip_prefix(&other_key), other_key.strip_prefix(key)) {
                    (Ok(rest), _) => (key, source.to_owned(), paths::below(&other.source, rest)),
                    (_, Ok(rest)) => (&*other_key, source.join(rest), other.source),
                    _ => continue,
                };
            if ours != theirs && ours.exists() && theirs.exists() {
                return Err(Error::refusal(format!(
                    "cannot copy {}: its place in the test's folder, {place:?}, is taken by the copy of {}; rename one",
                    ours.display(),
                    theirs.display()
                )));
            }
        }
        Ok(())
    }

    fn at_or_above(&self, key: &Path) -> Vec<(PathBuf, Record)> {
        let request = |above: &Path| Some((above.to_owned(), self.0.get(above)?.clone()));
        key.ancestors().filter_map(request).collect()
    }

    /// An entry that the source has, that an earlier request made, and that is gone.
    fn deleted<'f>(
        &self,
        found: &'f Found,
        key: &Path,
        source: &Path,
        dest: &Path,
    ) -> Option<&'f PathBuf> {
        found.missing.iter().find(|path| {
            let rest = path.strip_prefix(dest).unwrap_or(path);
            let key = key.join(rest);
            self.has_copied(&key, &source.join(rest))
                || self.below(&key).iter().any(|(_, record)| record.is_whole)
        })
    }
}

impl Test {
    /// The path to hand out for `key`, found at `source`: that very path, or its copy.
    pub fn hand_out(&self, key: &Path, source: PathBuf) -> Result<PathBuf> {
        let mode = self.site.copy;
        if mode == CopyMode::Never {
            return Ok(source);
        }
        let mut ledger = sync::lock(&self.copies);
        ledger.require_no_rival(key, &source)?;
        if mode == CopyMode::Once && ledger.has_copied(key, &source) {
            for (inner, record) in ledger.below(key) {
                if !record.is_whole {
                    self.restore(&mut ledger, &inner, &record.source)?;
                }
            }
        } else if let Some(discarded) = self.restore(&mut ledger, key, &source)? {
            let advice = match mode {
                CopyMode::Once => "ask for a key before you write to its place",
                _ => "use `copy = \"once\"` to keep edits, or `reset` to discard them on purpose",
            };
            let (test, entry) =
                (self.full_name(), discarded.strip_prefix(self.folder()?).unwrap_or(&discarded));
            report::notice(&format!(
                "{test}: a fresh copy discarded the test's change to {entry:?}; {advice}"
            ));
        }
        Ok(paths::below(self.folder()?, key))
    }

    /// A new copy, without anything that the test added.
    pub fn reset(&self, key: &Path, source: &Path) -> Result<PathBuf> {
        if self.site.copy == CopyMode::Never {
            let message = format!(
                "cannot reset {key:?}: this test makes no copies; give it the `copy` option"
            );
            return Err(Error::refusal(message));
        }
        let mut ledger = sync::lock(&self.copies);
        ledger.require_no_rival(key, source)?;
        ledger.0.retain(|inner, _| !inner.starts_with(key));
        ledger.0.insert(key.to_owned(), Record { source: source.to_owned(), is_whole: false });
        let dest = self.place_for(key, InTheWay::Replace { source })?;
        remove::all(&dest).context("reset", &dest)?;
        self.restore(&mut ledger, key, source)?;
        Ok(self.folder()?.join(key))
    }

    /// The test's copy of `key`, if there is one to read. `source` is what the search found for it.
    pub fn copy_to_read(&self, key: &Path, source: Option<&Path>) -> Result<Option<PathBuf>> {
        let Some(folder) = self.folder_if_made() else { return Ok(None) };
        let ledger = sync::lock(&self.copies);
        let copy = folder.join(key);
        if !ledger.nearest(key).is_some_and(|record| record.is_whole) {
            return Ok(None);
        }
        if disk::inspect(&copy)?.is_some() {
            return Ok(Some(copy));
        }
        if self.site.copy == CopyMode::Once
            && source.is_some_and(|source| ledger.has_copied(key, source))
        {
            let message = format!(
                "cannot read {}: the test deleted this copy; `reset` brings it back",
                copy.display()
            );
            return Err(Error::new(std::io::ErrorKind::NotFound, message));
        }
        Ok(None)
    }

    /// Makes the copy as the source is, and returns an entry whose change was lost by that.
    fn restore(&self, ledger: &mut Ledger, key: &Path, source: &Path) -> Result<Option<PathBuf>> {
        let inner = ledger.below(key);
        let copied = self.place_for(key, InTheWay::Replace { source }).and_then(|dest| {
            let keeps_edits = |record: &Record| self.site.copy == CopyMode::Once && record.is_whole;
            let spare: Vec<PathBuf> = (inner.iter().filter(|(_, record)| keeps_edits(record)))
                .filter_map(|(inner, _)| Some(dest.join(inner.strip_prefix(key).ok()?)))
                .collect();
            let found = self.copy(source, &dest, Existing::Restore { spare: &spare })?;
            let may_have_deleted = self.site.copy == CopyMode::Fresh && !ledger.0.is_empty();
            let deleted = may_have_deleted.then(|| ledger.deleted(&found, key, source, &dest));
            Ok(found.changed.as_ref().or(deleted.flatten()).cloned())
        });
        ledger
            .0
            .insert(key.to_owned(), Record { source: source.to_owned(), is_whole: copied.is_ok() });
        for (inner, record) in inner {
            if copied.is_ok() && !record.is_whole {
                ledger.0.remove(&inner);
            }
        }
        copied
    }
}
