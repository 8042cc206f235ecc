//! A change to the checkout, as a value.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use datadir_fs::paths;
use datadir_fs::skips::Skips;

use crate::trees::Leaf;

pub struct Change<'a> {
    /// The golden file or tree, or the recording.
    pub entry: PathBuf,
    pub shape: Shape,
    pub is_new: bool,
    pub edits: Vec<Edit<'a>>,
    /// For the notice, after the entry's path.
    pub detail: String,
}

#[derive(Clone)]
pub enum Shape {
    File,
    Recording,
    /// What it skips is no part of it.
    Tree(Skips),
}

pub struct Edit<'a> {
    /// Within the entry; empty if that is a file.
    pub path: PathBuf,
    pub action: Action<'a>,
}

pub enum Action<'a> {
    Remove,
    Write {
        bytes: Cow<'a, [u8]>,
        is_executable: bool,
    },
    /// Store this file, which may be too large to hold in memory, or this link.
    Copy(Leaf),
}

impl<'a> Change<'a> {
    /// Where the entry lies, spelt as on disk. If it is a link, this is the link and not its target.
    pub fn real_entry(&self) -> PathBuf {
        if self.entry.is_symlink() {
            paths::resolve_parent(&self.entry)
        } else {
            paths::resolve(&self.entry)
        }
    }

    /// Whether it removes a whole golden file, as `empty_if_missing` does.
    pub fn removes_entry(&self) -> bool {
        !self.shape.is_tree() && self.writes().next().is_none()
    }

    /// The edits other than removals.
    pub fn writes(&self) -> impl Iterator<Item = &Edit<'a>> {
        self.edits.iter().filter(|edit| edit.writes())
    }

    /// The path of each edit.
    pub fn targets(&self) -> impl Iterator<Item = PathBuf> {
        self.edits.iter().map(|edit| edit.target(&self.entry))
    }
}

impl Shape {
    pub fn is_tree(&self) -> bool {
        matches!(self, Self::Tree(_))
    }

    pub fn skips(&self) -> Option<&Skips> {
        match self {
            Self::Tree(skips) => Some(skips),
            Self::File | Self::Recording => None,
        }
    }
}

impl<'a> Edit<'a> {
    /// Of an entry that is a file.
    pub fn whole(action: Action<'a>) -> Self {
        Self { path: PathBuf::new(), action }
    }

    /// Its path, if the entry is at `entry`.
    pub fn target(&self, entry: &Path) -> PathBuf {
        paths::join(entry, &self.path)
    }

    /// The same edit, without copying its bytes.
    pub fn borrowed(&self) -> Edit<'_> {
        let action = match &self.action {
            Action::Remove => Action::Remove,
            Action::Write { bytes, is_executable } => {
                Action::Write { bytes: Cow::Borrowed(bytes), is_executable: *is_executable }
            }
            Action::Copy(leaf) => Action::Copy(leaf.clone()),
        };
        Edit { path: self.path.clone(), action }
    }

    pub fn writes(&self) -> bool {
        !matches!(self.action, Action::Remove)
    }

    pub fn is_executable(&self) -> bool {
        match &self.action {
            Action::Remove => false,
            Action::Write { is_executable, .. } => *is_executable,
            Action::Copy(leaf) => leaf.is_executable(),
        }
    }
}
