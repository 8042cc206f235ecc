//! What a request does to the copies that a test already has.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::ledger::{Ledger, Record};
use super::{InTheWay, Test};
use crate::copy::Existing;
use crate::disk::{self, paths, remove};
use crate::error::{Context, Error, Result};
use crate::site::CopyMode;
use crate::{report, sync};

/// Held for the whole of a request, so that a test's threads take turns.
pub(super) type Copies = Mutex<Ledger>;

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
            while let Some(inner) = ledger.below(key).iter().find(|it| !it.is_whole).cloned() {
                self.restore(&mut ledger, &inner.key, &inner.source)?;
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
        ledger.forget_below(key);
        ledger.note(key, source, false);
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
        if !ledger.at_or_above(key).next().is_some_and(|record| record.is_whole) {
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
        let inner = ledger.below(key).to_vec();
        let copied = self.place_for(key, InTheWay::Replace { source }).and_then(|dest| {
            let keeps_edits = |inner: &&Record| self.site.copy == CopyMode::Once && inner.is_whole;
            let spare: Vec<PathBuf> = (inner.iter().filter(keeps_edits))
                .filter_map(|inner| Some(dest.join(inner.key.strip_prefix(key).ok()?)))
                .collect();
            let found = self.copy(source, &dest, Existing::Restore { spare: &spare })?;
            let deleted = match self.site.copy {
                CopyMode::Fresh => ledger.deleted(&found, key, source, &dest),
                _ => None,
            };
            Ok(found.changed.as_ref().or(deleted).cloned())
        });
        ledger.note(key, source, copied.is_ok());
        if copied.is_ok() {
            for mended in inner.iter().filter(|inner| !inner.is_whole) {
                ledger.forget(&mended.key);
            }
        }
        copied
    }
}
