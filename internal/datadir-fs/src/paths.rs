//! Resolves, joins and compares paths, and generates portable file names.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub use datadir_common::paths::{normalize, portable, relative};

use crate::platform;

/// The maximum number of symlinks to follow. A longer chain is assumed to be a cycle.
pub(crate) const MAX_SYMLINKS: usize = 64;

/// Canonicalizes the part of `path` that exists, and appends the rest.
pub fn resolve(path: &Path) -> PathBuf {
    for existing in path.ancestors() {
        if let Ok(canonical) = platform::canonicalize(existing) {
            return normalize(&rebase(path, existing, &canonical).unwrap_or(canonical));
        }
    }
    normalize(path)
}

/// Canonicalizes `path` like [`resolve`], but does not follow a symlink in the last component.
pub fn resolve_parent(path: &Path) -> PathBuf {
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolve(parent).join(name),
        _ => resolve(path),
    }
}

/// Returns the canonical paths that `path` depends on: the entry that it resolves to, and each
/// symlink that is followed on the way there.
pub fn dependencies(path: &Path) -> Vec<PathBuf> {
    let mut dependencies = vec![resolve(path)];
    let mut unvisited = vec![path.to_owned()];
    while let Some(path) = unvisited.pop() {
        if dependencies.len() >= MAX_SYMLINKS {
            break;
        }
        for ancestor in path.ancestors() {
            let Ok(target) = fs::read_link(ancestor) else { continue };
            let symlink = resolve_parent(ancestor);
            if !dependencies.contains(&symlink) {
                unvisited.push(symlink.with_file_name(target));
                dependencies.push(symlink);
            }
        }
    }
    dependencies
}

/// Joins two paths like [`Path::join`], but returns `base` unchanged if `rest` is empty. A trailing
/// separator would cause a symlink at `base` to be followed.
pub fn join(base: &Path, rest: &Path) -> PathBuf {
    if rest.as_os_str().is_empty() { base.to_owned() } else { base.join(rest) }
}

/// Replaces the prefix `from` of `path` with `to`. Returns `None` if `path` is not in `from`.
pub fn rebase(path: &Path, from: &Path, to: &Path) -> Option<PathBuf> {
    Some(join(to, path.strip_prefix(from).ok()?))
}

/// Shortens `path` for a message, by making it relative to `package` if it is inside the package.
pub fn in_package<'a>(path: &'a Path, package: &Path) -> &'a Path {
    let relative = path.strip_prefix(package).unwrap_or(path);
    if relative.as_os_str().is_empty() { Path::new(".") } else { relative }
}

/// Converts `name` to the start of a file name that is valid on every platform and needs no quoting
/// in a shell. The result has at most `limit` bytes.
///
/// The caller must append a suffix such as `-1`, or the result may be a name that Windows reserves.
pub fn safe_name(name: &str, limit: usize) -> String {
    let mut safe = String::new();
    for c in name.chars() {
        let is_safe = c.is_alphanumeric() || (matches!(c, '-' | '.') && !safe.is_empty());
        let c = if is_safe { c } else { '_' };
        if safe.len() + c.len_utf8() > limit {
            break;
        }
        safe.push(c);
    }
    // Windows reserves a name such as `nul` with any extension. The caller's suffix makes `nul-1`
    // valid, but not `nul.a-1`, so the dots are replaced.
    if safe.contains('.') && platform::windows_name_problem(&safe).is_some() {
        return safe.replace('.', "_");
    }
    safe
}

/// Returns the pairs whose first path is `path`, one of its ancestors, or one of its descendants.
pub fn overlapping<'s>(
    pairs: &'s BTreeSet<(PathBuf, PathBuf)>,
    path: &Path,
) -> Vec<&'s (PathBuf, PathBuf)> {
    let from = |start: &Path| pairs.range((start.to_owned(), PathBuf::new())..);
    let mut found = Vec::new();
    for ancestor in path.ancestors().skip(1) {
        found.extend(from(ancestor).take_while(|(first, _)| first == ancestor));
    }
    found.extend(from(path).take_while(|(first, _)| first.starts_with(path)));
    found
}

/// Returns the bytes of `path` in the platform's own encoding.
pub fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn safe_names_are_valid_on_every_platform() {
        for (name, safe) in [
            ("renders::a b", "renders__a"),
            ("日本語です", "日本語"),
            ("../x", "_._x"),
            ("-rf", "_rf"),
            ("db.v1", "db.v1"),
            ("NUL.txt", "NUL_txt"),
            ("a<b>?", "a_b__"),
        ] {
            assert_eq!(safe_name(name, 10), safe);
        }
    }
}
