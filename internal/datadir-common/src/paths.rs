//! Lexical operations on paths. These functions do not access the file system.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

/// Returns `true` if the error means that the path does not exist, or that it could not exist.
pub fn is_absent(error: &io::Error) -> bool {
    let kind = error.kind();
    // Rust 1.85 can return `ErrorKind::InvalidFilename`, but code cannot name it in that version.
    let is_invalid_name = || format!("{kind:?}") == "InvalidFilename";
    matches!(kind, ErrorKind::NotFound | ErrorKind::NotADirectory) || is_invalid_name()
}

/// Removes `.` and `..` components where possible, without resolving symlinks, as Cargo does.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        let last = normal.components().next_back();
        match (component, last) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => {
                normal.pop();
            }
            _ => normal.push(component),
        }
    }
    normal
}

/// Returns the relative path from the directory `from` to `to`. Both paths must be normalized, and
/// must be either absolute or relative to the same directory.
pub fn relative(from: &Path, to: &Path) -> PathBuf {
    let mut relative = PathBuf::new();
    for ancestor in from.ancestors() {
        if let Ok(rest) = to.strip_prefix(ancestor) {
            relative.extend(rest);
            return relative;
        }
        relative.push("..");
    }
    // The paths have nothing in common, as when they are on different drives.
    to.to_owned()
}

/// Converts a relative path to bytes with `/` as the separator on every platform.
pub fn portable(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes();
    if cfg!(windows) {
        return bytes.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect();
    }
    bytes.to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_is_too_long_counts_as_absent_but_permission_denied_does_not() {
        let too_long = std::fs::metadata("a".repeat(300)).unwrap_err();
        assert!(is_absent(&too_long));
        assert!(!is_absent(&ErrorKind::PermissionDenied.into()));
    }

    #[test]
    fn normalize_keeps_parent_components_that_it_cannot_resolve() {
        for (given, normal) in
            [("/a/./b/../c", "/a/c"), ("/../a", "/a"), ("../a/../../b", "../../b"), ("a/..", "")]
        {
            assert_eq!(normalize(Path::new(given)), Path::new(normal), "{given}");
        }
    }

    #[test]
    fn relative_goes_through_the_common_ancestor() {
        for (from, to, expected) in
            [("a/b", "a/c/d", "../c/d"), ("", "a", "a"), ("a/b", "", "../.."), ("a", "a", "")]
        {
            assert_eq!(relative(Path::new(from), Path::new(to)), Path::new(expected));
        }
    }
}
