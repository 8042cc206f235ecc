//! A stored file that is read as text.

use super::bytes;
use crate::disk::text::{self, Form};
use crate::error::Result;
use crate::golden::check::Check;
use crate::golden::update::Correction;

pub struct StoredText<'a> {
    check: &'a Check<'a>,
    /// `None` if the file is missing, and an error if it is in an unknown encoding.
    decoded: Option<Result<(String, Form)>>,
}

impl<'a> StoredText<'a> {
    pub fn read(check: &'a Check) -> Result<Self> {
        let bytes = check.expected_bytes()?;
        let decoded = bytes.map(|bytes| text::decode_file(&check.stored.path, &bytes));
        Ok(Self { check, decoded })
    }

    pub fn text(&self) -> Option<&str> {
        match &self.decoded {
            Some(Ok((text, _))) => Some(text),
            Some(Err(_)) | None => None,
        }
    }

    /// The text, or why there is none.
    pub fn require_text(&self) -> Result<&str> {
        match &self.decoded {
            Some(Ok((text, _))) => Ok(text),
            Some(Err(error)) => Err(error.duplicate()),
            None => Err(self.check.stored.miss()),
        }
    }

    /// Stores `new` as the old text was saved.
    pub fn replace_with(&self, new: &str) -> Result<Correction<'static>> {
        let (form, remark) = match &self.decoded {
            Some(Ok((_, form))) => (*form, ""),
            Some(Err(_)) => (Form::default(), " (it was in an unknown encoding, and is now UTF-8)"),
            None => (Form::default(), ""),
        };
        let mut correction = bytes::replace_with(self.check, text::encode(new, form).into())?;
        correction.remark = remark.to_owned();
        Ok(correction)
    }
}
