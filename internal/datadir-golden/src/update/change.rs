//! Represents a change to the checkout as a value, so that it can be checked before it is applied.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use datadir_fs::paths;
use datadir_fs::skips::Skips;

use crate::trees::FileInfo;

/// A change to one golden file, golden tree or recording.
pub struct Change<'a> {
    /// The path of the golden file, golden tree or recording.
    pub entry: PathBuf,
    pub kind: EntryKind,
    /// Whether the entry does not exist yet.
    pub is_new: bool,
    pub edits: Vec<Edit<'a>>,
    /// Text to print after the entry's path in the notice about the update.
    pub detail: String,
}

/// The kind of entry that is compared or changed.
#[derive(Clone)]
pub enum EntryKind {
    File,
    Recording,
    /// A golden tree. Paths that match the `skip` patterns are not part of it.
    Tree(Skips),
}

/// A change to one file or symlink of an entry.
pub struct Edit<'a> {
    /// The path relative to the entry. It is empty if the entry is a single file.
    pub path: PathBuf,
    pub action: Action<'a>,
}

/// The operation that an [`Edit`] performs.
pub enum Action<'a> {
    Remove,
    Write {
        bytes: Cow<'a, [u8]>,
        is_executable: bool,
    },
    /// Copies a symlink, or a file that may be too large to hold in memory.
    Copy(FileInfo),
}

impl<'a> Change<'a> {
    /// Returns the canonical path of the entry, with the letter case that it has on disk. If the
    /// entry is a symlink, this is the path of the symlink and not of its target.
    pub fn canonical_entry(&self) -> PathBuf {
        if self.entry.is_symlink() {
            paths::resolve_parent(&self.entry)
        } else {
            paths::resolve(&self.entry)
        }
    }

    /// Returns whether the change removes a whole golden file, as `empty_if_missing` can.
    pub fn removes_entry(&self) -> bool {
        !self.kind.is_tree() && self.writes().next().is_none()
    }

    /// Returns the edits that are not removals.
    pub fn writes(&self) -> impl Iterator<Item = &Edit<'a>> {
        self.edits.iter().filter(|edit| edit.writes())
    }

    /// Returns the full path of each file that the change writes or removes.
    pub fn dests(&self) -> impl Iterator<Item = PathBuf> {
        self.edits.iter().map(|edit| edit.dest(&self.entry))
    }
}

impl EntryKind {
    pub fn is_tree(&self) -> bool {
        matches!(self, Self::Tree(_))
    }

    pub fn skips(&self) -> Option<&Skips> {
        match self {
            Self::Tree(skips) => Some(skips),
            Self::File | Self::Recording => None,
        }
    }

    /// Returns the `skip` patterns as the user wrote them. Only a tree can have any.
    pub fn skip_patterns(&self) -> Vec<String> {
        self.skips().map(Skips::patterns).unwrap_or_default()
    }
}

impl<'a> Edit<'a> {
    /// Creates the edit for an entry that is a single file.
    pub fn whole(action: Action<'a>) -> Self {
        Self { path: PathBuf::new(), action }
    }

    /// Returns the full path of the edited file, given the path of the entry.
    pub fn dest(&self, entry: &Path) -> PathBuf {
        paths::join(entry, &self.path)
    }

    /// Returns a copy of this edit that borrows its bytes.
    pub fn borrowed(&self) -> Edit<'_> {
        let action = match &self.action {
            Action::Remove => Action::Remove,
            Action::Write { bytes, is_executable } => {
                Action::Write { bytes: Cow::Borrowed(bytes), is_executable: *is_executable }
            }
            Action::Copy(info) => Action::Copy(info.clone()),
        };
        Edit { path: self.path.clone(), action }
    }

    /// Returns whether the edit writes a file or symlink, instead of removing one.
    pub fn writes(&self) -> bool {
        !matches!(self.action, Action::Remove)
    }

    pub fn is_executable(&self) -> bool {
        match &self.action {
            Action::Remove => false,
            Action::Write { is_executable, .. } => *is_executable,
            Action::Copy(info) => info.is_executable(),
        }
    }
}
