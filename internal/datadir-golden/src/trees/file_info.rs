//! Compares individual files and symlinks. Directories are compared only by what they contain.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Result};
use datadir_fs::text::{self, Encoding, Form};
use datadir_fs::{compare, platform};

use super::text_detection;
use crate::options::CompareOptions;

/// A file or symlink on disk, with the metadata that a comparison needs.
#[derive(Clone)]
pub struct FileInfo {
    /// The path from which to read the file.
    pub path: PathBuf,
    pub kind: FileKind,
}

/// The type of a [`FileInfo`], and the metadata of that type.
#[derive(Clone, PartialEq)]
pub enum FileKind {
    File { is_executable: bool, length: u64 },
    Symlink { target: PathBuf },
}

/// The text of a file, with the encoding and line endings in which it was saved.
pub struct DecodedText {
    pub text: String,
    pub form: Form,
}

impl FileInfo {
    fn of_file(path: &Path, metadata: &Metadata) -> Self {
        let is_executable = platform::is_executable(metadata);
        Self {
            path: path.to_owned(),
            kind: FileKind::File { is_executable, length: metadata.len() },
        }
    }

    /// Returns the file at `path`, following symlinks. Anything but a regular file is an error.
    pub fn follow(path: &Path) -> Result<Self> {
        datadir_fs::require_file(path)?;
        Ok(Self::of_file(path, &fs::metadata(path).context("read", path)?))
    }

    /// Returns the file or symlink at `path`, or `None` if there is neither.
    pub fn at(path: &Path) -> Result<Option<Self>> {
        Ok(match datadir_fs::entry_metadata(path)? {
            Some(metadata) if metadata.is_file() => Some(Self::of_file(path, &metadata)),
            Some(metadata) if metadata.is_symlink() => {
                let target = fs::read_link(path).context("read the symlink", path)?;
                Some(Self { path: path.to_owned(), kind: FileKind::Symlink { target } })
            }
            _ => None,
        })
    }

    fn is_file(&self) -> bool {
        matches!(self.kind, FileKind::File { .. })
    }

    pub fn is_executable(&self) -> bool {
        matches!(self.kind, FileKind::File { is_executable: true, .. })
    }

    /// Returns whether this golden file matches `actual`, including its executable bit.
    pub fn matches(&self, actual: &Self, options: &CompareOptions) -> Result<bool> {
        Ok(self.is_executable() == actual.is_executable()
            && self.has_same_contents(actual, options)?)
    }

    /// Returns whether this golden file has the same contents or symlink target as `actual`.
    pub fn has_same_contents(&self, actual: &Self, options: &CompareOptions) -> Result<bool> {
        if !self.is_file() || !actual.is_file() {
            return Ok(self.kind == actual.kind);
        }
        if compare::same_contents(&self.path, &actual.path) {
            return Ok(true);
        }
        if options.exact {
            return Ok(false);
        }
        let Some([old, new]) = self.decode_both(actual)? else { return Ok(false) };
        let leniency = options.leniency;
        Ok(are_compatible(old.form, new.form)
            && leniency.normalize(&old.text) == leniency.normalize(&new.text))
    }

    /// Returns the text of `actual` in the encoding and line endings of this golden file. Returns
    /// `None` if the exact bytes of `actual` must be stored instead.
    pub fn reencode(&self, actual: &Self) -> Result<Option<Vec<u8>>> {
        Ok(match self.decode_both(actual)? {
            Some([old, new]) if are_compatible(old.form, new.form) => {
                Some(text::encode(&new.text, old.form))
            }
            _ => None,
        })
    }

    /// Decodes this file and `other`, or returns `None` unless both are text. Neither file is read
    /// into memory until both are known to be text.
    pub fn decode_both(&self, other: &Self) -> Result<Option<[DecodedText; 2]>> {
        if !self.may_be_text()? || !other.may_be_text()? {
            return Ok(None);
        }
        Ok(match (self.decode()?, other.decode()?) {
            (Some(ours), Some(theirs)) => Some([ours, theirs]),
            _ => None,
        })
    }

    fn may_be_text(&self) -> Result<bool> {
        Ok(self.is_file() && text_detection::may_be_text(&self.path).context("read", &self.path)?)
    }

    fn decode(&self) -> Result<Option<DecodedText>> {
        let decoded = text::decode(&datadir_fs::read(&self.path)?);
        Ok(decoded.ok().map(|(text, form)| DecodedText { text, form }))
    }
}

/// Returns whether a golden file in the form `stored` can match output in the form `actual`.
///
/// Plain UTF-8 output can match a golden file in any encoding, because an editor may have chosen
/// that encoding. Output with a byte-order mark can only match a file with the same mark.
fn are_compatible(stored: Form, actual: Form) -> bool {
    actual.encoding == Encoding::Utf8 || actual.encoding == stored.encoding
}
