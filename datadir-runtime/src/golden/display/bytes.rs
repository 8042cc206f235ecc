//! Where two runs of bytes first differ.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use crate::disk::compare;

const SHOWN: usize = 16;

pub trait Bytes: BufRead + Seek {}

impl<T: BufRead + Seek> Bytes for T {}

/// Empty if they do not differ.
pub fn describe(expected: &mut dyn Bytes, actual: &mut dyn Bytes) -> io::Result<String> {
    let Some(offset) = compare::first_difference(expected, actual)? else {
        return Ok(String::new());
    };
    let ((expected_length, expected), (actual_length, actual)) =
        (row(expected, offset)?, row(actual, offset)?);
    Ok(format!(
        "expected {expected_length} bytes, got {actual_length}; they first differ at offset {offset}:\n  \
         expected {expected}\n  actual   {actual}\n"
    ))
}

/// The whole length, and a few bytes from the offset on.
fn row(side: &mut dyn Bytes, offset: u64) -> io::Result<(u64, String)> {
    let length = side.seek(SeekFrom::End(0))?;
    let mut bytes = Vec::new();
    side.seek(SeekFrom::Start(offset))?;
    side.take(SHOWN as u64).read_to_end(&mut bytes)?;
    let hex = bytes.iter().fold(String::new(), |hex, byte| format!("{hex}{byte:02x} "));
    Ok((
        length,
        if bytes.is_empty() {
            "(the end)".into()
        } else {
            format!("{hex:48} \"{}\"", bytes.escape_ascii())
        },
    ))
}
