//! Arithmetic on paths. Nothing here touches the disk.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

/// Whether the error only says that nothing is at the path, or that nothing could be.
pub fn is_absent(error: &io::Error) -> bool {
    let kind = error.kind();
    // Rust 1.85 has this kind, but no stable name for it.
    let is_invalid_name = || format!("{kind:?}") == "InvalidFilename";
    matches!(kind, ErrorKind::NotFound | ErrorKind::NotADirectory) || is_invalid_name()
}

/// Drops `.` and cancels `..` as Cargo does, so links stay unresolved.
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

/// The way from the folder `from` to `to`. Both are normalized, and start from the same place.
pub fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}

/// A relative path as every system writes it down: its names, joined by `/`.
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
    fn a_name_that_is_too_long_is_absent_and_a_refusal_is_not() {
        let too_long = std::fs::metadata("a".repeat(300)).unwrap_err();
        assert!(is_absent(&too_long));
        assert!(!is_absent(&ErrorKind::PermissionDenied.into()));
    }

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
}
