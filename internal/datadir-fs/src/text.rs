//! Files as text, with errors that name the file.

use std::io::ErrorKind;
use std::path::Path;

pub use datadir_common::text::*;

use crate::error::{Error, Result};
use crate::message;

fn not_text(path: &Path, cause: &str, advice: &str) -> Error {
    let message = message!("cannot read {path} as text: {cause}\nhint: {advice}", path);
    Error::new(ErrorKind::InvalidData, message)
}

/// The text however it was saved: without its byte-order mark, and with LF line ends.
pub fn decode_file(path: &Path, bytes: &[u8]) -> Result<(String, Form)> {
    let advice = "save it as UTF-8 or as UTF-16 with a byte-order mark, or treat it as bytes";
    decode(bytes).map_err(|cause| not_text(path, &cause, advice))
}

/// Reads a text file in any supported encoding, as [`decode_file`] does.
pub fn read_normalized(path: &Path) -> Result<String> {
    let (text, _form) = decode_file(path, &crate::read(path)?)?;
    Ok(text)
}

/// The file's UTF-8, with nothing dropped or converted.
pub fn read_utf8(path: &Path) -> Result<String> {
    read_utf8_with_hint(path, "use `read_normalized` for UTF-16, or `read` to get the raw bytes")
}

/// The same, for a type that has no `read_normalized` to advise.
pub fn read_utf8_with_hint(path: &Path, advice: &str) -> Result<String> {
    String::from_utf8(crate::read(path)?).map_err(|error| {
        let cause = describe_bad_utf8(error.as_bytes(), error.utf8_error());
        not_text(path, &cause, advice)
    })
}
