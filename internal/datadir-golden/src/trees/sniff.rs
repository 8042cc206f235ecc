//! Tells text from other files, without holding either in memory.

use std::io::{self, BufRead};
use std::path::Path;

use datadir_fs::compare;

/// The most bytes of a character that can be left at the end of a chunk.
const LONGEST_PART: usize = 3;

/// Whether it is all UTF-8, or UTF-16 with a byte-order mark, and has no zero.
pub fn may_be_text(path: &Path) -> io::Result<bool> {
    let mut file = compare::open(path)?;
    let text_length: fn(&[u8]) -> usize = match file.fill_buf()? {
        [0xff, 0xfe, ..] => |bytes| utf16_length(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => |bytes| utf16_length(bytes, u16::from_be_bytes),
        _ => utf8_length,
    };
    // A character may begin in one chunk and end in the next.
    let mut unread = Vec::new();
    loop {
        let chunk = file.fill_buf()?;
        let chunk_length = chunk.len();
        if chunk_length == 0 {
            return Ok(unread.is_empty());
        }
        unread.extend_from_slice(chunk);
        file.consume(chunk_length);
        unread.drain(..text_length(&unread));
        if unread.len() > LONGEST_PART {
            return Ok(false);
        }
    }
}

/// How many bytes at the start are whole characters other than zero.
fn utf8_length(bytes: &[u8]) -> usize {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    valid.find('\0').unwrap_or(valid.len())
}

/// The same for UTF-16.
fn utf16_length(bytes: &[u8], to_unit: fn([u8; 2]) -> u16) -> usize {
    let units = bytes.chunks_exact(2).map(|pair| to_unit([pair[0], pair[1]]));
    let chars = char::decode_utf16(units).map_while(Result::ok).take_while(|&c| c != '\0');
    chars.map(|c| 2 * c.len_utf16()).sum()
}
