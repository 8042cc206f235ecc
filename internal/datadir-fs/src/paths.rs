//! Arithmetic on paths, and the names that the library makes up.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub use datadir_common::paths::{normalize, portable, relative};

use crate::platform;

/// The real path, as far as it exists; the rest is kept as written.
pub fn resolve(path: &Path) -> PathBuf {
    for existing in path.ancestors() {
        if let Ok(real) = platform::canonicalize(existing) {
            return normalize(&rebase(path, existing, &real).unwrap_or(real));
        }
    }
    normalize(path)
}

/// Where the entry itself lies: like `resolve`, but a link at the end is not followed.
pub fn resolve_parent(path: &Path) -> PathBuf {
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolve(parent).join(name),
        _ => resolve(path),
    }
}

/// The real places that `path` depends on: each link on the way, and the entry that it comes to.
pub fn dependencies(path: &Path) -> Vec<PathBuf> {
    const MAX_LINKS: usize = 64;
    let mut dependencies = vec![resolve(path)];
    let mut waiting = vec![path.to_owned()];
    while let Some(path) = waiting.pop() {
        if dependencies.len() >= MAX_LINKS {
            break;
        }
        for step in path.ancestors() {
            let Ok(text) = fs::read_link(step) else { continue };
            let link = resolve_parent(step);
            if !dependencies.contains(&link) {
                waiting.push(link.with_file_name(text));
                dependencies.push(link);
            }
        }
    }
    dependencies
}

/// Like `join`, but an empty `rest` adds no trailing separator, which would follow a link.
pub fn join(base: &Path, rest: &Path) -> PathBuf {
    if rest.as_os_str().is_empty() { base.to_owned() } else { base.join(rest) }
}

/// Where `path` would be if the folder `from`, which it is in, were at `to`.
pub fn rebase(path: &Path, from: &Path, to: &Path) -> Option<PathBuf> {
    Some(join(to, path.strip_prefix(from).ok()?))
}

/// A path as messages give it: relative to the package where it lies inside.
pub fn in_package<'a>(path: &'a Path, package: &Path) -> &'a Path {
    let relative = path.strip_prefix(package).unwrap_or(path);
    if relative.as_os_str().is_empty() { Path::new(".") } else { relative }
}

/// The start of `name`, in at most `limit` bytes, as a file name that every system and shell takes.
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
    // Callers add a suffix, which only saves a device's name (`nul-1`) where it has no dot (`nul.a-1`).
    if safe.contains('.') && platform::windows_name_problem(&safe).is_some() {
        return safe.replace('.', "_");
    }
    safe
}

/// The pairs whose first path is `path`, a folder around it, or inside it.
pub fn overlapping<'s>(
    pairs: &'s BTreeSet<(PathBuf, PathBuf)>,
    path: &Path,
) -> Vec<&'s (PathBuf, PathBuf)> {
    let from = |start: &Path| pairs.range((start.to_owned(), PathBuf::new())..);
    let mut found = Vec::new();
    for above in path.ancestors().skip(1) {
        found.extend(from(above).take_while(|(first, _)| first == above));
    }
    found.extend(from(path).take_while(|(first, _)| first.starts_with(path)));
    found
}

pub fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn safe_names_suit_every_system() {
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
