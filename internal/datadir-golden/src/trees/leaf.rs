//! A file or a link. Folders count only through what they hold.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Result};
use datadir_fs::text::{self, Encoding, Form};
use datadir_fs::{compare, platform};

use super::sniff;
use crate::options::CompareOptions;

#[derive(Clone)]
pub struct Leaf {
    /// Where to read it.
    pub path: PathBuf,
    pub kind: LeafKind,
}

#[derive(Clone, PartialEq)]
pub enum LeafKind {
    File { is_executable: bool, length: u64 },
    Link { text: PathBuf },
}

/// A file's text, and how it was saved.
pub struct SavedText {
    pub text: String,
    pub form: Form,
}

impl Leaf {
    fn of_file(path: &Path, metadata: &Metadata) -> Self {
        let is_executable = platform::is_executable(metadata);
        Self {
            path: path.to_owned(),
            kind: LeafKind::File { is_executable, length: metadata.len() },
        }
    }

    /// The file at `path`, or behind a link there. Anything else is an error.
    pub fn follow(path: &Path) -> Result<Self> {
        datadir_fs::require_file(path)?;
        Ok(Self::of_file(path, &fs::metadata(path).context("read", path)?))
    }

    /// The file or the link at `path`, if there is one.
    pub fn at(path: &Path) -> Result<Option<Self>> {
        Ok(match datadir_fs::entry_metadata(path)? {
            Some(there) if there.is_file() => Some(Self::of_file(path, &there)),
            Some(there) if there.is_symlink() => {
                let text = fs::read_link(path).context("read the symlink", path)?;
                Some(Self { path: path.to_owned(), kind: LeafKind::Link { text } })
            }
            _ => None,
        })
    }

    fn is_file(&self) -> bool {
        matches!(self.kind, LeafKind::File { .. })
    }

    pub fn is_executable(&self) -> bool {
        matches!(self.kind, LeafKind::File { is_executable: true, .. })
    }

    /// Whether this stored leaf passes for the output's.
    pub fn passes_for(&self, actual: &Self, options: &CompareOptions) -> Result<bool> {
        Ok(self.is_executable() == actual.is_executable()
            && self.has_contents_of(actual, options)?)
    }

    /// The same, apart from the executable bit.
    pub fn has_contents_of(&self, actual: &Self, options: &CompareOptions) -> Result<bool> {
        if !self.is_file() || !actual.is_file() {
            return Ok(self.kind == actual.kind);
        }
        if compare::same_contents(&self.path, &actual.path) {
            return Ok(true);
        }
        if options.exact {
            return Ok(false);
        }
        let Some([old, new]) = self.text_beside(actual)? else { return Ok(false) };
        let leniency = options.leniency;
        Ok(can_stand_for(old.form, new.form)
            && leniency.normalize(&old.text) == leniency.normalize(&new.text))
    }

    /// The output's text, saved as this stored file is; `None` if its very bytes must be stored.
    pub fn resaved(&self, actual: &Self) -> Result<Option<Vec<u8>>> {
        Ok(match self.text_beside(actual)? {
            Some([old, new]) if can_stand_for(old.form, new.form) => {
                Some(text::encode(&new.text, old.form))
            }
            _ => None,
        })
    }

    /// The texts of both, if both are text. Neither is read whole before that is known.
    pub fn text_beside(&self, other: &Self) -> Result<Option<[SavedText; 2]>> {
        if !self.may_be_text()? || !other.may_be_text()? {
            return Ok(None);
        }
        Ok(match (self.decode()?, other.decode()?) {
            (Some(ours), Some(theirs)) => Some([ours, theirs]),
            _ => None,
        })
    }

    fn may_be_text(&self) -> Result<bool> {
        Ok(self.is_file() && sniff::may_be_text(&self.path).context("read", &self.path)?)
    }

    fn decode(&self) -> Result<Option<SavedText>> {
        let decoded = text::decode(&datadir_fs::read(&self.path)?);
        Ok(decoded.ok().map(|(text, form)| SavedText { text, form }))
    }
}

/// How an editor saved the stored file does not matter, but a byte-order mark in the output does.
fn can_stand_for(stored: Form, actual: Form) -> bool {
    actual.encoding == Encoding::Utf8 || actual.encoding == stored.encoding
}
