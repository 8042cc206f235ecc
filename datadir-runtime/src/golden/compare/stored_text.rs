//! A stored file that is read as text.

use std::path::Path;

use crate::disk;
use crate::disk::text::{self, Form};
use crate::error::Result;
use crate::golden::check::{Check, Mend};
use crate::golden::trees::Leaf;
use crate::golden::update::change::{Action, Edit};

pub struct StoredText<'a> {
    check: &'a Check<'a>,
    bytes: Vec<u8>,
    /// `None` if the file is missing, or in an unknown encoding.
    decoded: Option<(String, Form)>,
}

impl<'a> StoredText<'a> {
    pub fn read(check: &'a Check) -> Result<Self> {
        let bytes = check.stored.contents.as_deref().map(disk::read).transpose()?;
        let decoded = bytes.as_ref().and_then(|bytes| text::decode(bytes).ok());
        Ok(Self { check, bytes: bytes.unwrap_or_default(), decoded })
    }

    pub fn text(&self) -> Option<&str> {
        self.decoded.as_ref().map(|(text, _)| text.as_str())
    }

    /// The text of a file that exists, or why it is none.
    pub fn require_text(&self) -> Result<&str> {
        match self.text() {
            Some(text) => Ok(text),
            None => text::decode_file(&self.check.stored.path, &self.bytes).map(|_| ""),
        }
    }

    /// Stores `new` as the old text was saved.
    pub fn replace_with(&self, new: &str) -> Result<Mend<'static>> {
        let form = self.decoded.as_ref().map(|(_, form)| *form);
        let mut mend = write_bytes(self.check, text::encode(new, form.unwrap_or_default()))?;
        if form.is_none() && self.check.stored.contents.is_some() {
            mend.remark = " (it was in an unknown encoding, and is now UTF-8)".into();
        }
        Ok(mend)
    }
}

/// Makes these bytes the file, which stays executable if it is.
pub fn write_bytes<'b>(
    check: &Check,
    bytes: impl Into<std::borrow::Cow<'b, [u8]>>,
) -> Result<Mend<'b>> {
    let old = check
        .stored
        .contents
        .as_deref()
        .filter(|path| !Path::is_symlink(path))
        .map(Leaf::follow)
        .transpose()?;
    let action = Action::Write {
        bytes: bytes.into(),
        is_executable: old.is_some_and(|old| old.is_executable()),
    };
    Ok(Mend { edits: vec![Edit::whole(action)], ..Mend::default() })
}
