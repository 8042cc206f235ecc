//! Decides how to copy a symlink. The goal is that no path in a copy leads to a checked-in file.

use std::path::{Path, PathBuf};
use std::{fs, io};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::symlink_tree::SymlinkTree;
use datadir_fs::{message, paths, platform};

use super::names::NameRules;

/// The directories that contain checked-in files. A test's copy must not have a symlink that points
/// into them. A `Copier` has no such restriction.
#[derive(Clone, Copy)]
pub(crate) struct CheckedInDirs<'a> {
    pub symlink_tree: SymlinkTree<'a>,
    /// The test's search directories, which may be outside the workspace.
    pub data: &'a [PathBuf],
}

impl CheckedInDirs<'_> {
    /// Returns whether writing to this canonical path could change a checked-in file.
    fn contain(&self, path: &Path) -> bool {
        let is_within = |dir: &Path| path.starts_with(paths::resolve(dir));
        is_within(self.symlink_tree.workspace)
            || is_within(self.symlink_tree.package)
            || self.data.iter().any(|dir| is_within(dir))
    }
}

/// A directory that is being copied with all its contents.
pub(super) struct Tree {
    pub canonical: PathBuf,
    pub copy: PathBuf,
}

/// The current position of the walk over the source.
#[derive(Default)]
pub(super) struct Walk {
    /// The source, followed by each outside directory that the walk has entered through a symlink.
    pub trees: Vec<Tree>,
    /// The canonical paths of the directories that the walk is currently inside.
    pub open: Vec<PathBuf>,
}

impl Walk {
    fn source(&self) -> &Tree {
        &self.trees[0]
    }

    fn current_tree(&self) -> &Tree {
        &self.trees[self.trees.len() - 1]
    }

    fn current_dir(&self) -> &Path {
        &self.open[self.open.len() - 1]
    }
}

/// The way in which a symlink is copied.
pub(super) enum SymlinkCopy {
    /// The copy is a symlink with this target.
    AsSymlink(PathBuf),
    /// The copy is a copy of the symlink's target.
    AsTarget,
}

/// A symlink in the directory that the walk is visiting.
struct Symlink<'a> {
    walk: &'a Walk,
    path: &'a Path,
    target: PathBuf,
    /// The absolute path that the symlink points to, which may be another symlink.
    absolute_target: PathBuf,
    /// The canonical path after following every symlink.
    final_target: io::Result<PathBuf>,
}

/// Decides how to copy the symlink at `path`, which must be in the walk's current directory, to
/// `copy`.
pub(super) fn decide(
    walk: &Walk,
    names: &NameRules,
    checked_in: Option<CheckedInDirs>,
    path: &Path,
    copy: &Path,
) -> Result<SymlinkCopy> {
    let target = match checked_in.and_then(|dirs| dirs.symlink_tree.mirrored_entry(path)) {
        Some(mirrored_entry) => match mirrored_entry.symlink_target() {
            Some(target) => target,
            None => return Ok(SymlinkCopy::AsTarget),
        },
        None => fs::read_link(path).context("read the symlink", path)?,
    };
    let absolute_target = paths::resolve_parent(&walk.current_dir().join(&target));
    let symlink =
        Symlink { walk, path, target, absolute_target, final_target: platform::canonicalize(path) };
    match symlink.target_within_copy(names, copy) {
        Some(target) => Ok(SymlinkCopy::AsSymlink(target)),
        None => symlink.decide_for_outside(checked_in),
    }
}

impl Symlink<'_> {
    /// Returns the path that the symlink points to directly, and then its final target.
    fn candidates(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.absolute_target].into_iter().chain(&self.final_target)
    }

    fn is_cycle(&self) -> bool {
        match &self.final_target {
            Ok(final_target) => self.walk.open.iter().any(|dir| dir.starts_with(final_target)),
            Err(error) => platform::is_symlink_loop(error),
        }
    }

    /// Returns the target for the new symlink at `copy`, if this symlink points to something that
    /// is also being copied.
    fn target_within_copy(&self, names: &NameRules, copy: &Path) -> Option<PathBuf> {
        // A symlink into the source is copied as a symlink, even if it forms a cycle. A symlink
        // into an outside tree is only accepted here if it does not form one.
        let mut trees = vec![self.walk.source()];
        if !self.is_cycle() {
            trees.push(self.walk.current_tree());
        }
        let copied_target = trees.iter().find_map(|tree| {
            let inside = self
                .candidates()
                .find_map(|candidate| candidate.strip_prefix(&tree.canonical).ok())?;
            Some(tree.copy.join(names.new_path(inside)))
        })?;

        if self.stays_inside_its_tree() && names.new_path(&self.target) == self.target {
            return Some(self.target.clone());
        }
        let relative = paths::relative(copy.parent().unwrap_or(copy), &copied_target);
        Some(if relative.as_os_str().is_empty() { ".".into() } else { relative })
    }

    /// Returns whether the target never leaves the tree, even temporarily through `..`. If so, the
    /// same target has the same meaning in the copy.
    fn stays_inside_its_tree(&self) -> bool {
        let tree = &self.walk.current_tree().canonical;
        let dir = self.walk.current_dir();
        let mut steps = self.target.ancestors().skip(1);
        self.target.is_relative()
            && self.absolute_target.starts_with(tree)
            && steps.all(|step| paths::resolve(&dir.join(step)).starts_with(tree))
    }

    /// Decides how to copy a symlink whose target is not part of the copy.
    fn decide_for_outside(self, checked_in: Option<CheckedInDirs>) -> Result<SymlinkCopy> {
        let is_absolute = self.target.has_root();
        let keeps_its_target = if is_absolute {
            !checked_in
                .is_some_and(|dirs| self.candidates().any(|candidate| dirs.contain(candidate)))
        } else {
            // Keep a symlink to a parent of the source, because copying its target would never end.
            self.final_target
                .as_ref()
                .is_ok_and(|final_target| self.walk.source().canonical.starts_with(final_target))
        };
        if keeps_its_target {
            return Ok(SymlinkCopy::AsSymlink(self.target));
        }
        if self.is_cycle() {
            return Err(self.refusal("following it leads to a cycle"));
        }
        match &self.final_target {
            Ok(_) => Ok(SymlinkCopy::AsTarget),
            Err(error) if !datadir_fs::is_absent(error) => {
                Err(Error::io("follow the symlink", self.path, error))
            }
            Err(_) if is_absolute => Err(self.refusal(
                "its target does not exist, and writing through it would create a file among the \
                 checked-in files",
            )),
            Err(_) => Ok(SymlinkCopy::AsSymlink(self.target)),
        }
    }

    fn refusal(&self, why: &str) -> Error {
        let Self { path, target, .. } = self;
        Error::invalid_input(message!(
            "cannot copy the symlink {path}, which points to {target}: {why}",
            path,
            target
        ))
    }
}
