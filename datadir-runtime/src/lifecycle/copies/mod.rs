//! A test's copies. For each request, `plan` decides from the list in `made`, and this file acts.
//!
//! A *source* is a checked-in path, and a *place* is a path within the test's folder.

mod made;
mod plan;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::MutexGuard;

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::message::{Message, quoted};
use datadir_fs::{message, paths, remove};
pub(super) use made::MadeCopies;
use made::MadeCopy;
use plan::{EditElsewhere, RequestPlanner, Step};

use super::test_dir::{OnObstacle, TestDir};
use crate::config::CopyMode;
use crate::copy::{CheckedInDirs, NameRules, OnExisting, Overwritten, TreeCopy, first_edit};

/// A test's copies, for the length of one request.
pub(crate) struct Copies<'a> {
    dir: &'a TestDir,
    mode: CopyMode,
    checked_in: CheckedInDirs<'a>,
    made: MutexGuard<'a, MadeCopies>,
}

/// The result of a request for a copy.
pub(crate) struct ProvidedCopy {
    pub path: PathBuf,
    /// A description of each of the test's edits that this copy lacks.
    pub lost_edits: Vec<Message>,
}

impl<'a> Copies<'a> {
    pub(super) fn new(
        dir: &'a TestDir,
        mode: CopyMode,
        checked_in: CheckedInDirs<'a>,
        made: MutexGuard<'a, MadeCopies>,
    ) -> Self {
        Self { dir, mode, checked_in, made }
    }

    /// The copy of `source` at `place`, made or restored as the copy mode says.
    pub fn provide(&mut self, place: &Path, source: &Path) -> Result<ProvidedCopy> {
        let top = self.dir.path()?;
        let plan =
            RequestPlanner { made: &self.made, top, mode: self.mode }.for_request(place, source)?;
        let lost = self.execute(&plan.steps)?;
        let mut lost_edits =
            Vec::from_iter(plan.edit_elsewhere.as_ref().map(describe_edit_elsewhere));
        if let Some(lost) = lost {
            let entry = lost.strip_prefix(top).unwrap_or(&lost);
            lost_edits.push(describe_lost_edit(entry, self.mode));
        }
        Ok(ProvidedCopy { path: paths::join(top, place), lost_edits })
    }

    /// A new copy, without anything that the test added.
    pub fn reset(&mut self, place: &Path, source: &Path) -> Result<PathBuf> {
        if self.mode == CopyMode::Never {
            return Err(Error::usage(message!(
                "cannot reset {key}: this test makes no copies\nhint: set the `copy` option",
                key = Message::key(place)
            )));
        }
        let top = self.dir.path()?;
        let steps =
            RequestPlanner { made: &self.made, top, mode: self.mode }.for_reset(place, source)?;

        self.made.forget_below(place, |_| true);
        self.made.add(MadeCopy { place: place.into(), source: source.into(), is_complete: false });
        let dest = self.dir.prepare_path(place, OnObstacle::Replace { source })?;
        remove::all(&dest).context("reset", &dest)?;
        self.execute(&steps)?;
        Ok(top.join(place))
    }

    /// Returns an entry whose change was lost.
    fn execute(&mut self, steps: &[Step]) -> Result<Option<PathBuf>> {
        let mut lost = None;
        for step in steps {
            let result = self.restore(step);
            let is_complete = result.is_ok();
            self.made.add(MadeCopy {
                place: step.place.clone(),
                source: step.source.clone(),
                is_complete,
            });
            lost = result?.or(lost);
        }
        Ok(lost)
    }

    fn restore(&self, step: &Step) -> Result<Option<PathBuf>> {
        let Step { place, source, .. } = step;
        let dir = self.dir;
        let dest = dir.prepare_path(place, OnObstacle::Replace { source })?;
        let preserved: Vec<PathBuf> =
            step.preserved.iter().filter_map(|inner| paths::rebase(inner, place, &dest)).collect();
        let names = NameRules::default();
        let copy =
            self.tree_copy(source, &dest, &names, OnExisting::Restore { preserved: &preserved });
        let overwritten = match &step.dir_of_link {
            Some(around) => {
                copy.run_for_link_in(&around.source, paths::join(dir.path()?, &around.place))?
            }
            None => copy.run()?,
        };
        Ok(self.lost_change(overwritten, step, &dest))
    }

    /// An entry that the test had edited, or had been given and had deleted.
    fn lost_change(&self, overwritten: Overwritten, step: &Step, dest: &Path) -> Option<PathBuf> {
        if overwritten.changed.is_some() || self.mode == CopyMode::Once {
            return overwritten.changed;
        }
        overwritten.missing.into_iter().find(|missing| {
            let within = missing.strip_prefix(dest).unwrap_or(missing);
            let place = step.place.join(within);
            self.made.has(&place, &step.source.join(within))
                || self.made.below(&place).any(|inner| inner.is_complete)
        })
    }

    /// A copy that is no request, and so is not listed.
    pub fn copy(&self, source: &Path, dest: &Path, existing: OnExisting) -> Result<()> {
        self.tree_copy(source, dest, &NameRules::default(), existing).run()?;
        Ok(())
    }

    /// No link in such a copy leads into the workspace or the test's data.
    fn tree_copy<'c>(
        &'c self,
        source: &'c Path,
        dest: &'c Path,
        names: &'c NameRules,
        existing: OnExisting<'c>,
    ) -> TreeCopy<'c> {
        TreeCopy { source, dest, names, checked_in: Some(self.checked_in), existing }
    }

    /// The test's copy of `source`, wherever it lies. Of several, an edited one comes first, and then
    /// the one at `place`.
    pub fn copy_to_read(&self, place: &Path, source: &Path) -> Result<Option<PathBuf>> {
        let Some(top) = self.dir.path_if_made() else { return Ok(None) };
        let mut copies = Vec::from_iter(self.entry_in_copy(place, Some(source))?);
        for other in self.made.of_source(source) {
            let path = top.join(&other.place);
            if other.source == source && !copies.contains(&path) {
                copies.push(path);
            }
        }
        let copy = match copies.as_slice() {
            [] => return Ok(None),
            [only] => only,
            [first, ..] => {
                let is_edited = |copy: &&PathBuf| first_edit(source, copy).is_some();
                copies.iter().find(is_edited).unwrap_or(first)
            }
        };
        if datadir_fs::entry_metadata(copy)?.is_none() {
            let message = message!(
                "cannot read {copy}: the test deleted this copy\n\
                 hint: call `DataDir::reset` to restore it",
                copy
            );
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        Ok(Some(copy.clone()))
    }

    /// A file for a key that the checkout lacks, which the test has added to the copy of a folder.
    pub fn added(&self, key: &Path) -> Result<Option<PathBuf>> {
        let mut places = vec![key.to_owned()];
        for dir in self.checked_in.data {
            places.extend(self.made.of_source(&dir.join(key)).into_iter().map(|copy| copy.place));
        }
        for place in places {
            if let Some(path) = self.entry_in_copy(&place, None)? {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// Returns the entry at `place` if it is the copy of `source`, or if the test added it to a copy.
    fn entry_in_copy(&self, place: &Path, source: Option<&Path>) -> Result<Option<PathBuf>> {
        let nearest = self.made.at_or_above(place).next();
        if !nearest.is_some_and(|copy| copy.is_complete) {
            return Ok(None);
        }
        // A key such as `data/x` has the same path here as `x` has in the copy of `shared_dir()`.
        let mut copied = self.made.at_or_above(place).map(|copy| copy.source_of(place));
        if copied.any(|other| Some(&*other) != source && other.exists()) {
            return Ok(None);
        }
        let path = self.dir.path()?.join(place);
        Ok(datadir_fs::entry_metadata(&path)?.is_some().then_some(path))
    }
}

fn describe_lost_edit(entry: &Path, mode: CopyMode) -> Message {
    let fix = match mode {
        CopyMode::Once => "request a key before you write to the path of its copy",
        _ => "use `copy = \"once\"` to keep edits, or `DataDir::reset` to discard them on purpose",
    };
    message!("a fresh copy discarded the test's change to {entry}; {fix}", entry = quoted(entry))
}

fn describe_edit_elsewhere(edit: &EditElsewhere) -> Message {
    let EditElsewhere { edited, second_copy } = edit;
    message!(
        "a fresh copy discarded the test's change to {edited}: {second_copy} is a second copy of \
         that file; use only one of the two paths",
        edited,
        second_copy
    )
}
