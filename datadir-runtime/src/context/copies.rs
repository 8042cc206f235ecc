//! What a request does to the copies that a test already has.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::MutexGuard;

use super::folder::{InTheWay, TestFolder};
use super::ledger::{Ledger, Placed};
use crate::copy::{Discarded, Existing, NameRules, Surroundings, TreeCopy, first_edit};
use crate::declaration::{CopyMode, Declaration};
use crate::disk::{self, paths, remove};
use crate::error::{Context, Error, Result, Shown, named_key, quoted};
use crate::report;
use crate::search::Search;

/// A test's copies, for the length of one request.
pub(crate) struct Copies<'a> {
    declaration: &'a Declaration,
    folder: &'a TestFolder,
    search: &'a Search,
    ledger: MutexGuard<'a, Ledger>,
}

impl<'a> Copies<'a> {
    pub(super) fn new(
        declaration: &'a Declaration,
        folder: &'a TestFolder,
        search: &'a Search,
        ledger: MutexGuard<'a, Ledger>,
    ) -> Self {
        Self { declaration, folder, search, ledger }
    }

    fn keeps_edits(&self) -> bool {
        self.declaration.copy == CopyMode::Once
    }

    /// The copy of `source` at `place`, made or restored as the copy mode says.
    pub fn provide(&mut self, place: &Path, source: &Path) -> Result<PathBuf> {
        self.ledger.require_no_rival(place, source)?;
        let top = self.folder.path()?;
        if self.keeps_edits() && self.ledger.has_copied(place, source) {
            while let Some(failed) =
                self.ledger.below(place).iter().find(|it| !it.is_whole).cloned()
            {
                self.restore(&failed.place, &failed.source)?;
            }
            return Ok(paths::below(top, place));
        }
        self.check_other_copies(top, place, source)?;
        if let Some(discarded) = self.restore(place, source)? {
            let advice = if self.keeps_edits() {
                "ask for a key before you write to its place"
            } else {
                "use `copy = \"once\"` to keep edits, or `reset` to discard them on purpose"
            };
            let (test, entry) =
                (self.search.test(), quoted(discarded.strip_prefix(top).unwrap_or(&discarded)));
            report::notice(&format!(
                "{test}: a fresh copy discarded the test's change to {entry}; {advice}"
            ));
        }
        Ok(paths::below(top, place))
    }

    /// One file can have two copies, such as `a` by its key and `data/a` by `shared_dir()`. If the test
    /// has edited the first, it would not expect the second to lack that edit.
    fn check_other_copies(&self, top: &Path, place: &Path, source: &Path) -> Result<()> {
        for (part, other_place) in self.ledger.copies_of(source) {
            let ours = paths::moved(&part, source, place).unwrap_or_default();
            let other = paths::below(top, &other_place);
            let Some(edited) = (ours != other_place).then(|| first_edit(&part, &other)).flatten()
            else {
                continue;
            };
            let second =
                paths::moved(&edited, &other, &paths::below(top, &ours)).unwrap_or_default();
            let (edited, second) = (edited.shown(), second.shown());
            if self.keeps_edits() {
                return Err(Error::refusal(format!(
                    "cannot make the copy {second}: the test has changed {edited}, a copy of the same file, \
                     and this one would lack the change; keep to one of the two paths"
                )));
            }
            report::notice(&format!(
                "{}: a fresh copy discarded the test's change to {edited}: {second} is a second copy of \
                 that file; keep to one of the two paths",
                self.search.test()
            ));
            break;
        }
        Ok(())
    }

    /// A new copy, without anything that the test added.
    pub fn reset(&mut self, place: &Path, source: &Path) -> Result<PathBuf> {
        if self.declaration.copy == CopyMode::Never {
            let advice = "this test makes no copies; give it the `copy` option";
            return Err(Error::refusal(format!("cannot reset {}: {advice}", named_key(place))));
        }
        self.ledger.require_no_rival(place, source)?;
        self.ledger.forget_below(place);
        self.ledger.note(place, source, false);
        let dest = self.folder.place_for(place, InTheWay::Replace { source })?;
        remove::all(&dest).context("reset", &dest)?;
        self.restore(place, source)?;
        Ok(self.folder.path()?.join(place))
    }

    /// The test's copy of `source`, wherever it lies. Of several, an edited one comes first, and then
    /// the one at `place`.
    pub fn to_read(&self, place: &Path, source: &Path) -> Result<Option<PathBuf>> {
        let Some(top) = self.folder.path_if_made() else { return Ok(None) };
        let mut copies: Vec<PathBuf> = self.made_by_test(place)?.into_iter().collect();
        for (part, other) in self.ledger.copies_of(source) {
            if part == source && !copies.contains(&top.join(&other)) {
                copies.push(top.join(other));
            }
        }
        let edited =
            copies.iter().find(|copy| copies.len() > 1 && first_edit(source, copy).is_some());
        let Some(copy) = edited.or(copies.first()) else { return Ok(None) };
        if disk::inspect(copy)?.is_none() {
            let why = "the test deleted this copy; `reset` brings it back";
            return Err(Error::new(
                ErrorKind::NotFound,
                format!("cannot read {}: {why}", copy.shown()),
            ));
        }
        Ok(Some(copy.clone()))
    }

    /// A file for a key that the checkout lacks, which the test has added to the copy of a folder.
    pub fn added(&self, key: &Path) -> Result<Option<PathBuf>> {
        let mut places = vec![key.to_owned()];
        for dir in &self.search.order.dirs {
            places
                .extend(self.ledger.copies_of(&dir.join(key)).into_iter().map(|(_, place)| place));
        }
        places.iter().find_map(|place| self.made_by_test(place).transpose()).transpose()
    }

    /// What is at `place` now, if that is a copy or lies in one.
    fn made_by_test(&self, place: &Path) -> Result<Option<PathBuf>> {
        let is_in_copy = self.ledger.at_or_above(place).next().is_some_and(|above| above.is_whole);
        let Some(path) =
            self.folder.path_if_made().filter(|_| is_in_copy).map(|top| top.join(place))
        else {
            return Ok(None);
        };
        Ok(disk::inspect(&path)?.map(|_| path))
    }

    /// Makes the copy as the source is, and returns an entry whose change was lost by that.
    fn restore(&mut self, place: &Path, source: &Path) -> Result<Option<PathBuf>> {
        let inner = self.ledger.below(place).to_vec();
        let around = self.folder_around_link(place, source);
        let copied = self.folder.place_for(place, InTheWay::Replace { source }).and_then(|dest| {
            let spare: Vec<PathBuf> =
                (inner.iter().filter(|inner| self.keeps_edits() && inner.is_whole))
                    .filter_map(|inner| paths::moved(&inner.place, place, &dest))
                    .collect();
            let discarded =
                self.run(source, &dest, Existing::Restore { spare: &spare }, around.as_ref())?;
            let deleted = self
                .ledger
                .deleted(&discarded, place, source, &dest)
                .filter(|_| !self.keeps_edits());
            Ok(discarded.changed.as_ref().or(deleted).cloned())
        });
        self.ledger.note(place, source, copied.is_ok());
        let lost = copied?;
        for mended in inner.iter().filter(|inner| !inner.is_whole) {
            self.ledger.forget(&mended.place);
        }
        match around
            .filter(|_| !self.keeps_edits())
            .and_then(|around| self.link_target(place, &around))
        {
            Some((place, source)) => Ok(self.restore(&place, &source)?.or(lost)),
            None => Ok(lost),
        }
    }

    /// For a source that is a link: the outermost copied folder that it is in. There it stays a link.
    fn folder_around_link(&self, place: &Path, source: &Path) -> Option<Placed> {
        let holds_it = |above: &&Placed| {
            above.is_whole
                && paths::moved(place, &above.place, &above.source).is_some_and(|it| it == source)
        };
        let around = self.ledger.at_or_above(place.parent()?).filter(holds_it).last()?;
        let is_inside =
            || paths::resolve_parent(source).starts_with(paths::resolve(&around.source));
        (source.is_symlink() && is_inside()).then(|| around.clone())
    }

    /// The place and the source of what the copied link at `place` names, if that is in the same copy.
    fn link_target(&self, place: &Path, around: &Placed) -> Option<(PathBuf, PathBuf)> {
        let top = self.folder.path_if_made()?;
        let link = paths::resolve_parent(&top.join(place));
        let target = paths::resolve_parent(&link.with_file_name(fs::read_link(&link).ok()?));
        let place = target.strip_prefix(top).ok()?;
        let source =
            paths::moved(place, &around.place, &around.source).filter(|source| source.exists())?;
        Some((place.to_owned(), source))
    }

    /// Copies so that no link in the copy leads into the workspace or the test's data.
    pub fn copy(&self, source: &Path, dest: &Path, existing: Existing) -> Result<()> {
        self.run(source, dest, existing, None).map(drop)
    }

    fn run(
        &self,
        source: &Path,
        dest: &Path,
        existing: Existing,
        around: Option<&Placed>,
    ) -> Result<Discarded> {
        let data = &self.search.order.dirs;
        let surroundings = Some(Surroundings { forest: self.declaration.package.forest(), data });
        let copy = TreeCopy { source, dest, names: &NameRules::default(), surroundings, existing };
        match around {
            Some(folder) => copy.run_for_link_in((
                &folder.source,
                paths::below(self.folder.path()?, &folder.place),
            )),
            None => copy.run(),
        }
    }
}
