//! Reads files as text, with errors that include the path.

use std::io::ErrorKind;
use std::path::Path;

pub use datadir_common::text::*;

use crate::error::{Error, Result};
use crate::message;

fn decode_error(path: &Path, cause: &str, hint: &str) -> Error {
    let message = message!("cannot read {path} as text: {cause}\nhint: {hint}", path);
    Error::new(ErrorKind::InvalidData, message)
}

/// Decodes the contents of the file at `path`, in any supported encoding.
///
/// Returns the text, which has LF line endings and no byte-order mark. Also returns the encoding
/// and line endings that the file had.
pub fn decode_file(path: &Path, bytes: &[u8]) -> Result<(String, Form)> {
    let hint = "save it as UTF-8 or as UTF-16 with a byte-order mark, or treat it as bytes";
    decode(bytes).map_err(|cause| decode_error(path, &cause, hint))
}

/// Reads a text file in any supported encoding, as [`decode_file`] does.
pub fn read_normalized(path: &Path) -> Result<String> {
    let (text, _form) = decode_file(path, &crate::read(path)?)?;
    Ok(text)
}

/// Reads a UTF-8 file, without removing a byte-order mark or converting line endings.
pub fn read_utf8(path: &Path) -> Result<String> {
    read_utf8_with_hint(path, "use `read_normalized` for UTF-16, or `read` to get the raw bytes")
}

/// Reads a UTF-8 file like [`read_utf8`], but shows `hint` if the file is not valid UTF-8. This is
/// for types such as `TmpPath`, which lack the `read_normalized` method that the default hint
/// suggests.
pub fn read_utf8_with_hint(path: &Path, hint: &str) -> Result<String> {
    String::from_utf8(crate::read(path)?).map_err(|error| {
        let cause = describe_bad_utf8(error.as_bytes(), error.utf8_error());
        decode_error(path, &cause, hint)
    })
}
