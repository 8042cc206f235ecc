//! Decides what a request for a copy must do. This module writes nothing.

use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::message::quoted;
use datadir_fs::{message, paths};

use super::made::{MadeCopies, MadeCopy};
use crate::config::CopyMode;
use crate::copy::first_edit;

/// The work that one request needs.
pub(super) struct Plan {
    /// The steps, in order. This is empty if the test already has a copy that it should keep.
    pub steps: Vec<Step>,
    pub edit_elsewhere: Option<EditElsewhere>,
}

/// A step that makes the entry at `dest` match its source.
pub(super) struct Step {
    pub dest: PathBuf,
    pub source: PathBuf,
    /// The paths inside `dest` that stay as the test left them, in sorted order.
    pub preserved: Vec<PathBuf>,
    /// If the source is a symlink inside a directory that has been copied, this is that directory's
    /// copy. The symlink is then restored as a symlink, instead of as a copy of its target.
    pub dir_of_symlink: Option<MadeCopy>,
}

/// An edit to one copy of a file, which a second copy would lack.
///
/// A file can have two copies, such as `a` from `path("a")` and `data/a` from `shared_dir()`.
pub(super) struct EditElsewhere {
    pub edited: PathBuf,
    pub second_copy: PathBuf,
}

pub(super) struct RequestPlanner<'a> {
    pub made: &'a MadeCopies,
    /// The test's temporary directory.
    pub test_dir: &'a Path,
    pub mode: CopyMode,
}

impl RequestPlanner<'_> {
    pub fn for_request(&self, dest: &Path, source: &Path) -> Result<Plan> {
        self.require_free_dest(dest, source)?;
        if self.mode == CopyMode::Once && self.made.has(dest, source) {
            return Ok(Plan { steps: self.steps_to_repair(dest), edit_elsewhere: None });
        }
        let edit_elsewhere = self.edit_elsewhere(dest, source);
        if let (CopyMode::Once, Some(edit)) = (self.mode, &edit_elsewhere) {
            let EditElsewhere { edited, second_copy } = edit;
            return Err(Error::invalid_input(message!(
                "cannot create the copy {second_copy}: the test has changed {edited}, which is a \
                 copy of the same file, and the new copy would lack that change\n\
                 hint: use only one of the two paths",
                second_copy,
                edited
            )));
        }
        Ok(Plan { steps: self.steps_to_restore(dest, source), edit_elsewhere })
    }

    /// Plans a reset. The first step is for `dest` itself, which the caller must remove beforehand.
    pub fn for_reset(&self, dest: &Path, source: &Path) -> Result<Vec<Step>> {
        self.require_free_dest(dest, source)?;
        let mut steps = self.steps_to_restore(dest, source);
        steps[0].preserved.clear();
        Ok(steps)
    }

    /// Checks that no other source has been copied to `dest`, or the test would mistake one file
    /// for the other.
    ///
    /// For example, `shared_dir()` copies `tests/data/x` to `data/x`, which is also the destination
    /// for the key `"data/x"`.
    fn require_free_dest(&self, dest: &Path, source: &Path) -> Result<()> {
        for above in self.made.at_or_above(dest) {
            require_one_source(dest, source, &above.source_of(dest))?;
        }
        for inner in self.made.below(dest) {
            let ours = paths::rebase(&inner.dest, dest, source).unwrap_or_default();
            require_one_source(&inner.dest, &ours, &inner.source)?;
        }
        Ok(())
    }

    fn edit_elsewhere(&self, dest: &Path, source: &Path) -> Option<EditElsewhere> {
        for other in self.made.of_source(source) {
            let ours = paths::rebase(&other.source, source, dest).unwrap_or_default();
            if ours == other.dest {
                continue;
            }
            let theirs = paths::join(self.test_dir, &other.dest);
            if let Some(edited) = first_edit(&other.source, &theirs) {
                let second_copy =
                    paths::rebase(&edited, &theirs, &paths::join(self.test_dir, &ours))?;
                return Some(EditElsewhere { edited, second_copy });
            }
        }
        None
    }

    /// Returns the steps that retry the failed copies inside `dest`.
    fn steps_to_repair(&self, dest: &Path) -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        for failed in self.made.below(dest).filter(|inner| !inner.is_complete) {
            let is_covered = steps.last().is_some_and(|step| failed.dest.starts_with(&step.dest));
            if !is_covered {
                steps.push(self.step(&failed.dest, &failed.source));
            }
        }
        steps
    }

    /// Returns the steps that restore `dest`. In `Fresh` mode, restoring a symlink also restores
    /// its target, if both are in the same copied directory.
    fn steps_to_restore(&self, dest: &Path, source: &Path) -> Vec<Step> {
        let mut steps = vec![self.step(dest, source)];
        if self.mode == CopyMode::Fresh {
            while let Some(target) = steps.last().and_then(symlink_target) {
                steps.push(self.step(&target.dest, &target.source));
            }
        }
        steps
    }

    fn step(&self, dest: &Path, source: &Path) -> Step {
        let mut preserved = Vec::new();
        if self.mode == CopyMode::Once {
            let complete = self.made.below(dest).filter(|inner| inner.is_complete);
            preserved.extend(complete.map(|inner| inner.dest.clone()));
        }
        let dir_of_symlink = self.dir_of_symlink(dest, source);
        Step { dest: dest.to_owned(), source: source.to_owned(), preserved, dir_of_symlink }
    }

    /// Returns the outermost copied directory that contains `source`, if `source` is a symlink.
    fn dir_of_symlink(&self, dest: &Path, source: &Path) -> Option<MadeCopy> {
        let contains_source =
            |above: &&MadeCopy| above.is_complete && above.source_of(dest) == source;
        let dir = self.made.at_or_above(dest.parent()?).filter(contains_source).last()?;
        let is_symlink_inside = source.is_symlink()
            && paths::resolve_parent(source).starts_with(paths::resolve(&dir.source));
        is_symlink_inside.then(|| dir.clone())
    }
}

fn require_one_source(dest: &Path, ours: &Path, theirs: &Path) -> Result<()> {
    if ours == theirs || !ours.exists() || !theirs.exists() {
        return Ok(());
    }
    let dest = quoted(dest);
    Err(Error::invalid_input(message!(
        "cannot copy {ours}: its destination in the test's directory, {dest}, already holds the \
         copy of {theirs}\n\
         hint: rename one of them",
        ours,
        theirs
    )))
}

/// Returns the target of the step's symlink, if it is in the same copied directory.
fn symlink_target(step: &Step) -> Option<MadeCopy> {
    let dir = step.dir_of_symlink.as_ref()?;
    let symlink = paths::resolve_parent(&step.source);
    let target = paths::resolve_parent(&symlink.with_file_name(fs::read_link(&symlink).ok()?));
    let dest = paths::rebase(&target, &paths::resolve(&dir.source), &dir.dest)?;
    let source = dir.source_of(&dest);
    // `exists` is false for a cycle of symlinks, so the caller's loop always ends.
    source.exists().then_some(MadeCopy { dest, source, is_complete: true })
}
