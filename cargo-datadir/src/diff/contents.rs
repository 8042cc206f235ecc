//! Reads the files that a diff compares.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};

/// How many bytes are read to decide whether a file is text.
const SNIFF_LENGTH: u64 = 8192;

/// Reads a file, or returns `None` if its first bytes show that it is binary. A binary file, such
/// as a database, may be too large to read whole.
pub fn read_if_text(path: &Path) -> Result<Option<Vec<u8>>> {
    let describe = || format!("failed to read {}", path.display());
    let mut file = File::open(path).with_context(describe)?;
    let mut bytes = Vec::new();
    file.by_ref().take(SNIFF_LENGTH).read_to_end(&mut bytes).with_context(describe)?;
    if bytes.contains(&0) && !is_utf16(&bytes) {
        return Ok(None);
    }
    file.read_to_end(&mut bytes).with_context(describe)?;
    Ok(Some(bytes))
}

pub fn is_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}

/// Formats the old and new sizes in bytes. They are not rounded, because two rounded sizes can look
/// the same.
pub fn show_sizes(old: Option<u64>, new: Option<u64>) -> String {
    let show = |size: Option<u64>| match size {
        Some(1) => "1 byte".to_owned(),
        Some(size) => format!("{size} bytes"),
        None => "no file".to_owned(),
    };
    format!("{} -> {}", show(old), show(new))
}
