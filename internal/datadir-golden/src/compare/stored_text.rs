//! Reads a golden file as text, and writes it back in the same encoding.

use datadir_fs::error::Result;
use datadir_fs::text::{self, Form};

use super::bytes;
use crate::check::Check;
use crate::update::Correction;

/// The decoded contents of a golden file.
pub struct StoredText<'a> {
    check: &'a Check<'a>,
    /// The text and its encoding. It is `None` if the file is missing, and an error if the encoding
    /// is unknown.
    decoded: Option<Result<(String, Form)>>,
}

impl<'a> StoredText<'a> {
    pub fn read(check: &'a Check) -> Result<Self> {
        let bytes = check.expected_bytes()?;
        let decoded = bytes.map(|bytes| text::decode_file(&check.stored.path, &bytes));
        Ok(Self { check, decoded })
    }

    /// Returns the text, or `None` if the file is missing or cannot be decoded.
    pub fn text(&self) -> Option<&str> {
        match &self.decoded {
            Some(Ok((text, _))) => Some(text),
            Some(Err(_)) | None => None,
        }
    }

    /// Returns the text, or an error that explains why there is none.
    pub fn require_text(&self) -> Result<&str> {
        match &self.decoded {
            Some(Ok((text, _))) => Ok(text),
            Some(Err(error)) => Err(error.clone()),
            None => Err(self.check.stored.missing_error()),
        }
    }

    /// Returns a correction that stores `new` with the old file's encoding and line endings.
    pub fn replace_with(&self, new: &str) -> Result<Correction<'static>> {
        let (form, detail) = match &self.decoded {
            Some(Ok((_, form))) => (*form, ""),
            Some(Err(_)) => (Form::default(), " (it was in an unknown encoding, and is now UTF-8)"),
            None => (Form::default(), ""),
        };
        let mut correction = bytes::replace_with(self.check, text::encode(new, form).into())?;
        correction.detail = detail.to_owned();
        Ok(correction)
    }
}
