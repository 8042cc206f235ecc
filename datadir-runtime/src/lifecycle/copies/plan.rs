//! Decides what a request for a copy must do. It writes nothing.

use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::message::quoted;
use datadir_fs::{message, paths};

use super::made::{MadeCopies, MadeCopy};
use crate::config::CopyMode;
use crate::copy::first_edit;

pub(super) struct Plan {
    /// In order. There are none if the test has its copy already, and keeps it.
    pub steps: Vec<Step>,
    pub edit_elsewhere: Option<EditElsewhere>,
}

/// Make the entry at `place` as its source is.
pub(super) struct Step {
    pub place: PathBuf,
    pub source: PathBuf,
    /// The places inside it that stay as the test left them, sorted.
    pub preserved: Vec<PathBuf>,
    /// For a link within a copied folder: that folder. There it stays a link.
    pub dir_of_link: Option<MadeCopy>,
}

/// One file can have two copies, such as `a` by its key and `data/a` by `shared_dir()`. If the test
/// has edited the first, it would not expect the second to lack that edit.
pub(super) struct EditElsewhere {
    pub edited: PathBuf,
    pub second_copy: PathBuf,
}

pub(super) struct RequestPlanner<'a> {
    pub made: &'a MadeCopies,
    /// The test's folder.
    pub top: &'a Path,
    pub mode: CopyMode,
}

impl RequestPlanner<'_> {
    pub fn for_request(&self, place: &Path, source: &Path) -> Result<Plan> {
        self.require_free_dest(place, source)?;
        if self.mode == CopyMode::Once && self.made.has(place, source) {
            return Ok(Plan { steps: self.steps_to_repair(place), edit_elsewhere: None });
        }
        let edit_elsewhere = self.edit_elsewhere(place, source);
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
        Ok(Plan { steps: self.steps_to_restore(place, source), edit_elsewhere })
    }

    /// The first step is for `place` itself, which the caller empties.
    pub fn for_reset(&self, place: &Path, source: &Path) -> Result<Vec<Step>> {
        self.require_free_dest(place, source)?;
        let mut steps = self.steps_to_restore(place, source);
        steps[0].preserved.clear();
        Ok(steps)
    }

    /// Two sources may want one place: `shared_dir()` puts `tests/data/x` at `data/x`, and so does
    /// the key `"data/x"`. The second is refused, or the test would take one file for the other.
    fn require_free_dest(&self, place: &Path, source: &Path) -> Result<()> {
        for above in self.made.at_or_above(place) {
            require_one_source(place, source, &above.source_of(place))?;
        }
        for inner in self.made.below(place) {
            let ours = paths::rebase(&inner.place, place, source).unwrap_or_default();
            require_one_source(&inner.place, &ours, &inner.source)?;
        }
        Ok(())
    }

    fn edit_elsewhere(&self, place: &Path, source: &Path) -> Option<EditElsewhere> {
        for other in self.made.of_source(source) {
            let ours = paths::rebase(&other.source, source, place).unwrap_or_default();
            if ours == other.place {
                continue;
            }
            let theirs = paths::join(self.top, &other.place);
            if let Some(edited) = first_edit(&other.source, &theirs) {
                let second_copy = paths::rebase(&edited, &theirs, &paths::join(self.top, &ours))?;
                return Some(EditElsewhere { edited, second_copy });
            }
        }
        None
    }

    /// For the copies inside `place` that have failed.
    fn steps_to_repair(&self, place: &Path) -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        for failed in self.made.below(place).filter(|inner| !inner.is_complete) {
            let is_covered = steps.last().is_some_and(|step| failed.place.starts_with(&step.place));
            if !is_covered {
                steps.push(self.step(&failed.place, &failed.source));
            }
        }
        steps
    }

    /// A fresh copy of a link is only fresh if its target is.
    fn steps_to_restore(&self, place: &Path, source: &Path) -> Vec<Step> {
        let mut steps = vec![self.step(place, source)];
        if self.mode == CopyMode::Fresh {
            while let Some(target) = steps.last().and_then(link_target) {
                steps.push(self.step(&target.place, &target.source));
            }
        }
        steps
    }

    fn step(&self, place: &Path, source: &Path) -> Step {
        let mut preserved = Vec::new();
        if self.mode == CopyMode::Once {
            let whole = self.made.below(place).filter(|inner| inner.is_complete);
            preserved.extend(whole.map(|inner| inner.place.clone()));
        }
        let dir_of_link = self.dir_of_link(place, source);
        Step { place: place.to_owned(), source: source.to_owned(), preserved, dir_of_link }
    }

    /// For a source that is a link: the outermost copied folder that it is in.
    fn dir_of_link(&self, place: &Path, source: &Path) -> Option<MadeCopy> {
        let holds_it = |above: &&MadeCopy| above.is_complete && above.source_of(place) == source;
        let dir = self.made.at_or_above(place.parent()?).filter(holds_it).last()?;
        let is_link_inside = source.is_symlink()
            && paths::resolve_parent(source).starts_with(paths::resolve(&dir.source));
        is_link_inside.then(|| dir.clone())
    }
}

fn require_one_source(place: &Path, ours: &Path, theirs: &Path) -> Result<()> {
    if ours == theirs || !ours.exists() || !theirs.exists() {
        return Ok(());
    }
    let place = quoted(place);
    Err(Error::invalid_input(message!(
        "cannot copy {ours}: its destination in the test's directory, {place}, already holds the \
         copy of {theirs}\n\
         hint: rename one of them",
        ours,
        theirs
    )))
}

/// What the step's link names, if that lies in the same copied folder.
fn link_target(step: &Step) -> Option<MadeCopy> {
    let dir = step.dir_of_link.as_ref()?;
    let link = paths::resolve_parent(&step.source);
    let target = paths::resolve_parent(&link.with_file_name(fs::read_link(&link).ok()?));
    let place = paths::rebase(&target, &paths::resolve(&dir.source), &dir.place)?;
    let source = dir.source_of(&place);
    // A cycle of links does not exist, so following them ends.
    source.exists().then_some(MadeCopy { place, source, is_complete: true })
}
