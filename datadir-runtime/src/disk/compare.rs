//! Comparing contents in constant memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

const CHUNK: usize = 64 * 1024;

pub(crate) fn open(path: &Path) -> io::Result<BufReader<File>> {
    Ok(BufReader::with_capacity(CHUNK, File::open(path)?))
}

/// The offset of the first byte that differs, or at which one side ends early.
pub(crate) fn first_difference(
    left: &mut dyn BufRead,
    right: &mut dyn BufRead,
) -> io::Result<Option<u64>> {
    let mut offset = 0;
    loop {
        let (a, b) = (left.fill_buf()?, right.fill_buf()?);
        let length = a.len().min(b.len());
        if length == 0 {
            return Ok((a.len() != b.len()).then_some(offset));
        }
        if a[..length] != b[..length] {
            let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
            return Ok(Some(offset + same as u64));
        }
        left.consume(length);
        right.consume(length);
        offset += length as u64;
    }
}

/// A file that cannot be read is the same as no other.
pub(crate) fn same_contents(left: &Path, right: &Path) -> bool {
    let compare = || first_difference(&mut open(left)?, &mut open(right)?);
    matches!(compare(), Ok(None))
}
