//! Reading the files that a diff compares.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};

/// How much of a file tells whether it is worth reading the rest.
const SNIFF_LENGTH: u64 = 8192;

/// The file's bytes, unless its start shows that it is no text. An image or a database may be huge.
pub fn read_if_text(path: &Path) -> Result<Option<Vec<u8>>> {
    let describe = || format!("cannot read {}", path.display());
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

/// Exact, since two sizes that are rounded may look the same.
pub fn show_sizes(old: Option<u64>, new: Option<u64>) -> String {
    let show = |size: Option<u64>| match size {
        Some(1) => "1 byte".to_owned(),
        Some(size) => format!("{size} bytes"),
        None => "no file".to_owned(),
    };
    format!("{} -> {}", show(old), show(new))
}
