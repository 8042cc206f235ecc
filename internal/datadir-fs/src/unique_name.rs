//! Creates files and directories under names that are not yet taken.

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// The start of a temporary file's name. The leading dot makes `each` and `glob` skip a file that a
/// killed process left behind.
const TEMPORARY_PREFIX: &str = ".datadir-";
const TEMPORARY_SUFFIX: &str = ".tmp";

/// Calls `create` with random paths in `dir` until one is not taken. Returns the closure's result
/// and that path.
pub fn create<T>(
    dir: &Path,
    prefix: &str,
    suffix: &str,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, PathBuf)> {
    // tempfile draws its names from fastrand's thread-local generator, which the test may have
    // seeded. Swapping the state out keeps the test's random sequence intact.
    let saved_seed = fastrand::get_seed();
    fastrand::seed(RandomState::new().hash_one(()));
    let mut builder = tempfile::Builder::new();
    // tempfile's cleanup and `persist` are not used, because they only handle files, and on Windows
    // `persist` clears the read-only attribute.
    let created = builder.prefix(prefix).suffix(suffix).disable_cleanup(true).make_in(dir, create);
    fastrand::seed(saved_seed);

    let (value, path) = created?.into_parts();
    Ok((value, path.to_path_buf()))
}

/// Creates an entry like [`create`], with a name that marks it as temporary.
pub(crate) fn create_temporary(
    dir: &Path,
    create_entry: impl FnMut(&Path) -> io::Result<()>,
) -> io::Result<PathBuf> {
    let ((), path) = create(dir, TEMPORARY_PREFIX, TEMPORARY_SUFFIX, create_entry)?;
    Ok(path)
}

/// Returns whether `path` is named like one of datadir's temporary files.
pub fn is_temporary(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(TEMPORARY_PREFIX) && name.ends_with(TEMPORARY_SUFFIX)
}

/// Renames `entry` to a temporary name in `dir`, and returns its new path.
pub(crate) fn move_aside(entry: &Path, dir: &Path) -> io::Result<PathBuf> {
    create_temporary(dir, |path| {
        if fs::symlink_metadata(path).is_ok() {
            return Err(ErrorKind::AlreadyExists.into());
        }
        fs::rename(entry, path)
    })
}
