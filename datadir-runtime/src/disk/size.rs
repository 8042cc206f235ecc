//! How much a folder holds.

use std::fs;
use std::path::Path;

/// The most levels of folders that are copied or measured.
pub(crate) const DEEPEST: usize = 256;

/// The bytes in all the files at or below `path`; `None` if a folder is unreadable or nested too deep.
pub fn size_of(path: &Path) -> Option<u64> {
    let (mut pending, mut bytes) = (vec![(path.to_owned(), 0)], 0);
    while let Some((path, depth)) = pending.pop() {
        let metadata = fs::symlink_metadata(&path).ok().filter(|_| depth <= DEEPEST)?;
        if metadata.is_dir() {
            for inner in super::list(&path).ok()? {
                pending.push((inner, depth + 1));
            }
        } else {
            bytes += metadata.len();
        }
    }
    Some(bytes)
}
