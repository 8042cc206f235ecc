//! Lists directory entries that have a number in their name.

use std::path::{Path, PathBuf};

use datadir_fs::error::Result;

/// Returns the entries of `dir` that are named `<prefix><number><suffix>`, the lowest number first.
pub(super) fn numbered_entries(
    dir: &Path,
    prefix: &str,
    suffix: &str,
) -> Result<Vec<(u32, PathBuf)>> {
    let number_of = |path: &Path| {
        path.file_name()?.to_str()?.strip_prefix(prefix)?.strip_suffix(suffix)?.parse().ok()
    };
    let mut entries = Vec::new();
    for path in datadir_fs::list(dir)? {
        if let Some(number) = number_of(&path) {
            // There are only a few entries, and `sort` is slow to compile.
            let position = entries.partition_point(|(other, _)| *other < number);
            entries.insert(position, (number, path));
        }
    }
    Ok(entries)
}
