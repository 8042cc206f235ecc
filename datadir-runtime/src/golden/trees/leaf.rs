//! A file or a link. Folders count only through what they hold.

use std::fs::{self, Metadata};
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use crate::disk::text::{self, Encoding, Form};
use crate::disk::{self, compare};
use crate::error::{Context, Result};
use crate::golden::options::Options;
use crate::platform;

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

impl Leaf {
    pub fn of_file(path: PathBuf, metadata: &Metadata) -> Self {
        Self {
            path,
            kind: LeafKind::File {
                is_executable: platform::is_executable(metadata),
                length: metadata.len(),
            },
        }
    }

    /// The file at `path`, or behind a link there. Anything else is an error.
    pub fn follow(path: &Path) -> Result<Self> {
        disk::require_file(path)?;
        Ok(Self::of_file(path.to_owned(), &fs::metadata(path).context("read", path)?))
    }

    /// The file or the link at `path`, if there is one.
    pub fn at(path: &Path) -> Result<Option<Self>> {
        Ok(match disk::inspect(path)? {
            Some(there) if there.is_file() => Some(Self::of_file(path.to_owned(), &there)),
            Some(there) if there.is_symlink() => {
                let text = fs::read_link(path).context("read the link", path)?;
                Some(Self { path: path.to_owned(), kind: LeafKind::Link { text } })
            }
            _ => None,
        })
    }

    pub fn is_executable(&self) -> bool {
        matches!(self.kind, LeafKind::File { is_executable: true, .. })
    }

    /// Whether this stored leaf passes for the output's, apart from the executable bit.
    pub fn has_contents_of(&self, actual: &Self, options: &Options) -> Result<bool> {
        if !matches!((&self.kind, &actual.kind), (LeafKind::File { .. }, LeafKind::File { .. })) {
            return Ok(self.kind == actual.kind);
        }
        if compare::same_contents(&self.path, &actual.path) {
            return Ok(true);
        }
        let texts = if options.exact { None } else { self.text_beside(actual)? };
        Ok(texts.is_some_and(|[(old, old_form), (new, new_form)]| {
            options.trimmed(&old) == options.trimmed(&new) && can_stand_for(old_form, new_form)
        }))
    }

    /// The output's text, saved as this stored file is; `None` if its very bytes must be stored.
    pub fn resaved(&self, actual: &Self) -> Result<Option<Vec<u8>>> {
        let texts = self.text_beside(actual)?.filter(|[old, new]| can_stand_for(old.1, new.1));
        Ok(texts.map(|[(_, form), (text, _)]| text::encode(&text, form)))
    }

    /// The texts of both, if both are text. Neither is read whole before that is known.
    pub fn text_beside(&self, other: &Self) -> Result<Option<[(String, Form); 2]>> {
        for leaf in [self, other] {
            let is_file = matches!(leaf.kind, LeafKind::File { .. });
            if !is_file || !may_be_text(&leaf.path).context("read", &leaf.path)? {
                return Ok(None);
            }
        }
        let decode = |leaf: &Self| disk::read(&leaf.path).map(|bytes| text::decode(&bytes).ok());
        Ok(decode(self)?.zip(decode(other)?).map(Into::into))
    }
}

/// How an editor saved the stored file does not matter, but a byte-order mark in the output does.
fn can_stand_for(stored: Form, actual: Form) -> bool {
    actual.encoding == Encoding::Utf8 || actual.encoding == stored.encoding
}

/// Whether it is all UTF-8, or UTF-16 with a byte-order mark, and has no zero. It takes little memory.
fn may_be_text(path: &Path) -> io::Result<bool> {
    let mut file = compare::open(path)?;
    let unit: Option<fn([u8; 2]) -> u16> = match file.fill_buf()? {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ => None,
    };
    // A character may begin in one chunk and end in the next.
    let mut unread = Vec::new();
    loop {
        let chunk = file.fill_buf()?;
        let length = chunk.len();
        if length == 0 {
            return Ok(unread.is_empty());
        }
        unread.extend_from_slice(chunk);
        file.consume(length);
        let whole = match (unit, str::from_utf8(&unread)) {
            (Some(unit), _) => {
                let units = char::decode_utf16(unread.as_chunks().0.iter().map(|&pair| unit(pair)));
                units.map_while(|c| Some(2 * c.ok().filter(|&c| c != '\0')?.len_utf16())).sum()
            }
            _ if unread.contains(&0) => return Ok(false),
            (None, Ok(_)) => unread.len(),
            (None, Err(error)) => error.valid_up_to(),
        };
        if unread.len() - whole > 3 {
            return Ok(false);
        }
        unread.drain(..whole);
    }
}
