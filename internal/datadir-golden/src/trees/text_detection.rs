//! Detects whether a file is text, without reading all of it into memory.

use std::io::{self, BufRead};
use std::path::Path;

use datadir_fs::compare;

/// The maximum length in bytes of an incomplete character at the end of a chunk.
const MAX_PARTIAL_CHAR: usize = 3;

/// Returns whether the file is valid UTF-8, or UTF-16 with a byte-order mark, and contains no NUL
/// character.
pub fn may_be_text(path: &Path) -> io::Result<bool> {
    let mut file = compare::open(path)?;
    let text_length: fn(&[u8]) -> usize = match file.fill_buf()? {
        [0xff, 0xfe, ..] => |bytes| utf16_length(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => |bytes| utf16_length(bytes, u16::from_be_bytes),
        _ => utf8_length,
    };
    // A character may begin in one chunk and end in the next.
    let mut unchecked = Vec::new();
    loop {
        let chunk = file.fill_buf()?;
        let chunk_length = chunk.len();
        if chunk_length == 0 {
            return Ok(unchecked.is_empty());
        }
        unchecked.extend_from_slice(chunk);
        file.consume(chunk_length);
        unchecked.drain(..text_length(&unchecked));
        if unchecked.len() > MAX_PARTIAL_CHAR {
            return Ok(false);
        }
    }
}

/// Returns the length in bytes of the longest prefix that is valid UTF-8 and contains no NUL.
fn utf8_length(bytes: &[u8]) -> usize {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    valid.find('\0').unwrap_or(valid.len())
}

/// Returns the length in bytes of the longest prefix that is valid UTF-16 and contains no NUL.
fn utf16_length(bytes: &[u8], to_unit: fn([u8; 2]) -> u16) -> usize {
    let units = bytes.chunks_exact(2).map(|pair| to_unit([pair[0], pair[1]]));
    let chars = char::decode_utf16(units).map_while(Result::ok).take_while(|&c| c != '\0');
    chars.map(|c| 2 * c.len_utf16()).sum()
}
