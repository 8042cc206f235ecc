//! Compares the contents of files in constant memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

const BUFFER_SIZE: usize = 64 * 1024;

/// Opens a file with a buffer that is large enough for fast comparisons.
pub fn open(path: &Path) -> io::Result<BufReader<File>> {
    Ok(BufReader::with_capacity(BUFFER_SIZE, File::open(path)?))
}

/// Returns the offset of the first byte that differs, or at which only one reader ends. Returns
/// `None` if the contents are equal.
pub fn first_difference(
    left: &mut dyn BufRead,
    right: &mut dyn BufRead,
) -> io::Result<Option<u64>> {
    let mut offset = 0;
    loop {
        let left_chunk = left.fill_buf()?;
        let right_chunk = right.fill_buf()?;
        if left_chunk.is_empty() && right_chunk.is_empty() {
            return Ok(None);
        }
        let length = left_chunk.len().min(right_chunk.len());
        if length == 0 || left_chunk[..length] != right_chunk[..length] {
            let same = left_chunk.iter().zip(right_chunk).take_while(|(a, b)| a == b).count();
            return Ok(Some(offset + same as u64));
        }
        left.consume(length);
        right.consume(length);
        offset += length as u64;
    }
}

/// Returns whether two files have the same contents. Returns `false` if either cannot be read.
pub fn same_contents(left: &Path, right: &Path) -> bool {
    let (Ok(mut left), Ok(mut right)) = (open(left), open(right)) else { return false };
    matches!(first_difference(&mut left, &mut right), Ok(None))
}
