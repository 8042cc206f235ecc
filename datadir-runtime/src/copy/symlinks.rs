//! What becomes of a link. The aim: no path through the copy leads back to the checked-in data.

use std::path::{Path, PathBuf};
use std::{fs, io};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::symlink_tree::SymlinkTree;
use datadir_fs::{message, paths, platform};

use super::names::NameRules;

/// What a test's copy knows of the checkout. A `Copier` knows none.
#[derive(Clone, Copy)]
pub(crate) struct CheckedInDirs<'a> {
    pub symlink_tree: SymlinkTree<'a>,
    /// The test's data folders, which may lie outside the workspace.
    pub data: &'a [PathBuf],
}

impl CheckedInDirs<'_> {
    /// Whether a write to this real path could change a checked-in file.
    fn contain(&self, path: &Path) -> bool {
        let is_within = |dir: &Path| path.starts_with(paths::resolve(dir));
        is_within(self.symlink_tree.workspace)
            || is_within(self.symlink_tree.package)
            || self.data.iter().any(|dir| is_within(dir))
    }
}

/// A folder that is being copied whole.
pub(super) struct Tree {
    pub real: PathBuf,
    pub copy: PathBuf,
}

/// How far the walk over the source has got.
#[derive(Default)]
pub(super) struct Walk {
    /// The source, then each folder outside it that the walk has entered through a link.
    pub trees: Vec<Tree>,
    /// The real folders that the walk is inside.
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

pub(super) enum SymlinkCopy {
    /// With this text.
    AsLink(PathBuf),
    AsTarget,
}

/// A link in the folder that the walk is at.
struct Link<'a> {
    walk: &'a Walk,
    path: &'a Path,
    text: PathBuf,
    /// The entry that the text names, which may be another link.
    named: PathBuf,
    /// What that comes to once every further link is followed.
    end: io::Result<PathBuf>,
}

/// `path` lies in the folder that the walk is at, and `copy` is its new path.
pub(super) fn decide(
    walk: &Walk,
    names: &NameRules,
    checked_in: Option<CheckedInDirs>,
    path: &Path,
    copy: &Path,
) -> Result<SymlinkCopy> {
    let text = match checked_in.and_then(|around| around.symlink_tree.mirrored_entry(path)) {
        Some(mirrored_entry) => match mirrored_entry.symlink_target() {
            Some(text) => text,
            None => return Ok(SymlinkCopy::AsTarget),
        },
        None => fs::read_link(path).context("read the symlink", path)?,
    };
    let named = paths::resolve_parent(&walk.current_dir().join(&text));
    let link = Link { walk, path, text, named, end: platform::canonicalize(path) };
    match link.text_within_copy(names, copy) {
        Some(text) => Ok(SymlinkCopy::AsLink(text)),
        None => link.decide_for_outside(checked_in),
    }
}

impl Link<'_> {
    fn targets(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.named].into_iter().chain(&self.end)
    }

    fn is_cycle(&self) -> bool {
        match &self.end {
            Ok(end) => self.walk.open.iter().any(|dir| dir.starts_with(end)),
            Err(error) => platform::is_symlink_loop(error),
        }
    }

    /// If it leads to something that is copied too: the text that leads there from `copy`.
    fn text_within_copy(&self, names: &NameRules, copy: &Path) -> Option<PathBuf> {
        // Within the source even a cycle is harmless, as the link stays a link.
        let mut trees = vec![self.walk.source()];
        if !self.is_cycle() {
            trees.push(self.walk.current_tree());
        }
        let copied_target = trees.iter().find_map(|tree| {
            let inside = self.targets().find_map(|target| target.strip_prefix(&tree.real).ok())?;
            Some(tree.copy.join(names.new_path(inside)))
        })?;

        if self.stays_inside_its_tree() && names.new_path(&self.text) == self.text {
            return Some(self.text.clone());
        }
        let way = paths::relative(copy.parent().unwrap_or(copy), &copied_target);
        Some(if way.as_os_str().is_empty() { ".".into() } else { way })
    }

    /// Whether every step of the way does, so that the same text means the same in the copy.
    fn stays_inside_its_tree(&self) -> bool {
        let tree = &self.walk.current_tree().real;
        let dir = self.walk.current_dir();
        let mut steps = self.text.ancestors().skip(1);
        self.text.is_relative()
            && self.named.starts_with(tree)
            && steps.all(|step| paths::resolve(&dir.join(step)).starts_with(tree))
    }

    fn decide_for_outside(self, checked_in: Option<CheckedInDirs>) -> Result<SymlinkCopy> {
        let is_absolute = self.text.has_root();
        let keeps_its_text = if is_absolute {
            !checked_in.is_some_and(|around| self.targets().any(|target| around.contain(target)))
        } else {
            // A parent of the source cannot be copied into the source's copy.
            self.end.as_ref().is_ok_and(|end| self.walk.source().real.starts_with(end))
        };
        if keeps_its_text {
            return Ok(SymlinkCopy::AsLink(self.text));
        }
        if self.is_cycle() {
            return Err(self.refusal("following it leads to a cycle"));
        }
        match &self.end {
            Ok(_) => Ok(SymlinkCopy::AsTarget),
            Err(error) if !datadir_fs::is_absent(error) => {
                Err(Error::io("follow the symlink", self.path, error))
            }
            Err(_) if is_absolute => Err(self.refusal(
                "its target does not exist, and writing through it would create a file among the \
                 checked-in files",
            )),
            Err(_) => Ok(SymlinkCopy::AsLink(self.text)),
        }
    }

    fn refusal(&self, why: &str) -> Error {
        let Self { path, text, .. } = self;
        Error::invalid_input(message!(
            "cannot copy the symlink {path} to {text}: {why}",
            path,
            text
        ))
    }
}
