//! Manages a test's copies in copy mode.
//!
//! For each request, `plan` uses the list in `made` to decide what to copy, and this module does
//! the copying. A *source* is a checked-in path. A *dest* is the path of its copy, relative to the
//! test's temporary directory.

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

/// Exclusive access to a test's copies, for the duration of one request.
pub(crate) struct Copies<'a> {
    dir: &'a TestDir,
    mode: CopyMode,
    checked_in: CheckedInDirs<'a>,
    made: MutexGuard<'a, MadeCopies>,
}

/// The result of a request for a copy.
pub(crate) struct ProvidedCopy {
    pub path: PathBuf,
    /// A description of each edit that the test has made, but that is missing from this copy.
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

    /// Returns the copy of `source` at `dest`, after creating or restoring it as the copy mode
    /// requires.
    pub fn provide(&mut self, dest: &Path, source: &Path) -> Result<ProvidedCopy> {
        let test_dir = self.dir.path()?;
        let plan = RequestPlanner { made: &self.made, test_dir, mode: self.mode }
            .for_request(dest, source)?;
        let overwritten_edit = self.execute(&plan.steps)?;
        let mut lost_edits =
            Vec::from_iter(plan.edit_elsewhere.as_ref().map(describe_edit_elsewhere));
        if let Some(edited) = overwritten_edit {
            let entry = edited.strip_prefix(test_dir).unwrap_or(&edited);
            lost_edits.push(describe_lost_edit(entry, self.mode));
        }
        Ok(ProvidedCopy { path: paths::join(test_dir, dest), lost_edits })
    }

    /// Deletes the copy at `dest`, including anything that the test added, and copies `source`
    /// again.
    pub fn reset(&mut self, dest: &Path, source: &Path) -> Result<PathBuf> {
        if self.mode == CopyMode::Never {
            return Err(Error::usage(message!(
                "cannot reset {key}: this test makes no copies\nhint: set the `copy` option",
                key = Message::key(dest)
            )));
        }
        let test_dir = self.dir.path()?;
        let steps = RequestPlanner { made: &self.made, test_dir, mode: self.mode }
            .for_reset(dest, source)?;

        self.made.forget_below(dest, |_| true);
        self.made.add(MadeCopy { dest: dest.into(), source: source.into(), is_complete: false });
        let absolute_dest = self.dir.prepare_path(dest, OnObstacle::Replace { source })?;
        remove::all(&absolute_dest).context("reset", &absolute_dest)?;
        self.execute(&steps)?;
        Ok(test_dir.join(dest))
    }

    /// Executes the steps. If they overwrite any of the test's edits, returns the path of one.
    fn execute(&mut self, steps: &[Step]) -> Result<Option<PathBuf>> {
        let mut overwritten_edit = None;
        for step in steps {
            let result = self.copy_step(step);
            let is_complete = result.is_ok();
            self.made.add(MadeCopy {
                dest: step.dest.clone(),
                source: step.source.clone(),
                is_complete,
            });
            overwritten_edit = result?.or(overwritten_edit);
        }
        Ok(overwritten_edit)
    }

    /// Makes the entry at the step's destination match its source, whether or not it already
    /// exists. If that overwrites any of the test's edits, returns the path of one.
    fn copy_step(&self, step: &Step) -> Result<Option<PathBuf>> {
        let Step { dest, source, .. } = step;
        let dir = self.dir;
        let absolute_dest = dir.prepare_path(dest, OnObstacle::Replace { source })?;
        let preserved: Vec<PathBuf> = step
            .preserved
            .iter()
            .filter_map(|inner| paths::rebase(inner, dest, &absolute_dest))
            .collect();
        let names = NameRules::default();
        let copy = self.tree_copy(
            source,
            &absolute_dest,
            &names,
            OnExisting::Restore { preserved: &preserved },
        );
        let overwritten = match &step.dir_of_symlink {
            Some(around) => {
                copy.run_for_symlink_in(&around.source, paths::join(dir.path()?, &around.dest))?
            }
            None => copy.run()?,
        };
        Ok(self.overwritten_edit(overwritten, step, &absolute_dest))
    }

    /// Returns an overwritten entry that the test had edited, or that it had received and then
    /// deleted. Deletions do not count with `copy = "once"`.
    fn overwritten_edit(
        &self,
        overwritten: Overwritten,
        step: &Step,
        absolute_dest: &Path,
    ) -> Option<PathBuf> {
        if overwritten.changed.is_some() || self.mode == CopyMode::Once {
            return overwritten.changed;
        }
        overwritten.missing.into_iter().find(|missing| {
            let within = missing.strip_prefix(absolute_dest).unwrap_or(missing);
            let dest = step.dest.join(within);
            self.made.has(&dest, &step.source.join(within))
                || self.made.below(&dest).any(|inner| inner.is_complete)
        })
    }

    /// Makes a copy that is not recorded in `made`, and so is never restored.
    pub fn copy(&self, source: &Path, absolute_dest: &Path, existing: OnExisting) -> Result<()> {
        self.tree_copy(source, absolute_dest, &NameRules::default(), existing).run()?;
        Ok(())
    }

    /// Builds a `TreeCopy` that leaves no symlink pointing back at the checked-in files.
    fn tree_copy<'c>(
        &'c self,
        source: &'c Path,
        absolute_dest: &'c Path,
        names: &'c NameRules,
        existing: OnExisting<'c>,
    ) -> TreeCopy<'c> {
        TreeCopy { source, dest: absolute_dest, names, checked_in: Some(self.checked_in), existing }
    }

    /// Returns the test's copy of `source`, if it has one. If it has several, this prefers one that
    /// has been edited, and then the one at `dest`. Returns an error if the test has deleted the
    /// chosen copy.
    pub fn copy_to_read(&self, dest: &Path, source: &Path) -> Result<Option<PathBuf>> {
        let Some(test_dir) = self.dir.path_if_created() else { return Ok(None) };
        let mut copies = Vec::from_iter(self.entry_in_copy(dest, Some(source))?);
        for other in self.made.of_source(source) {
            let path = test_dir.join(&other.dest);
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

    /// Returns the file for a key that is not checked in, if the test has added it to a copied
    /// directory.
    pub fn added(&self, key: &Path) -> Result<Option<PathBuf>> {
        let mut dests = vec![key.to_owned()];
        for dir in self.checked_in.data {
            dests.extend(self.made.of_source(&dir.join(key)).into_iter().map(|copy| copy.dest));
        }
        for dest in dests {
            if let Some(path) = self.entry_in_copy(&dest, None)? {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// Returns the entry at `dest` if it is the copy of `source`, or if the test added it to a
    /// copy.
    fn entry_in_copy(&self, dest: &Path, source: Option<&Path>) -> Result<Option<PathBuf>> {
        let nearest = self.made.at_or_above(dest).next();
        if !nearest.is_some_and(|copy| copy.is_complete) {
            return Ok(None);
        }
        // The entry may be the copy of a different source. For example, the key `data/x` has the
        // same destination as the file `x` in the copy of `shared_dir()`.
        let mut copied = self.made.at_or_above(dest).map(|copy| copy.source_of(dest));
        if copied.any(|other| Some(&*other) != source && other.exists()) {
            return Ok(None);
        }
        let path = self.dir.path()?.join(dest);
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
        "the test changed {edited}, but {second_copy} is a second copy of that file and lacks the \
         change; use only one of the two paths",
        edited,
        second_copy
    )
}
