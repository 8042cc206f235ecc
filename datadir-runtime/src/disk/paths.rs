//! Arithmetic on paths, and the names that the library makes up.

use std::path::{Component, Path, PathBuf};

use crate::platform;

/// Drops `.` and cancels `..` by the text alone, as Cargo does, so links stay unresolved.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}

/// The real path, as far as it exists; the rest is kept as written.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    for existing in path.ancestors() {
        if let (Ok(real), Ok(rest)) =
            (platform::canonicalize(existing), path.strip_prefix(existing))
        {
            return normalize(&real.join(rest));
        }
    }
    normalize(path)
}

/// Where the entry itself lies: like [`resolve`], but a link at the end is not followed.
pub(crate) fn locate(path: &Path) -> PathBuf {
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolve(parent).join(name),
        _ => resolve(path),
    }
}

/// The way from the folder `from` to `to`. Both are normalized, and start from the same place.
pub(crate) fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}

/// Like `join`, but an empty `rest` adds no trailing separator, which would follow a link.
pub(crate) fn below(base: &Path, rest: &Path) -> PathBuf {
    if rest.as_os_str().is_empty() { base.to_owned() } else { base.join(rest) }
}

/// The start of `name`, in at most `limit` bytes, as a file name that every system and shell takes.
pub(crate) fn safe_name(name: &str, limit: usize) -> String {
    let mut safe = String::with_capacity(limit + 16);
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

/// FNV-1a over the parts. Unlike the standard hasher it is the same in every build, as the names
/// made from it are shared between processes.
pub(crate) fn hash(parts: &[&[u8]]) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for part in parts {
        for &byte in part.iter().chain(&[0]) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    hash
}

pub(crate) fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normalize_cancels_only_names() {
        for (given, normal) in
            [("/a/./b/../c", "/a/c"), ("/../a", "/a"), ("../a/../../b", "../../b"), ("a/..", "")]
        {
            assert_eq!(normalize(Path::new(given)), Path::new(normal), "{given}");
        }
    }

    #[test]
    fn relative_goes_up_then_down() {
        for (from, to, way) in
            [("a/b", "a/c/d", "../c/d"), ("", "a", "a"), ("a/b", "", "../.."), ("a", "a", "")]
        {
            assert_eq!(relative(Path::new(from), Path::new(to)), Path::new(way));
        }
    }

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
