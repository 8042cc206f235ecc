//! Measures the size of a directory tree.

use std::path::Path;
use std::thread;

/// The stack size of the thread that measures a tree.
///
/// fs_extra recurses once per directory level, and only the system's maximum path length limits the
/// depth. That needs more stack than a test's thread has. Unused pages cost nothing.
const STACK_SIZE: usize = 64 << 20;

/// Returns the total size in bytes of the files at or below `path`. Symlinks are not followed.
///
/// Returns `None` if a directory is unreadable, or is nested deeper than the system's longest path.
pub fn size_of(path: &Path) -> Option<u64> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        let measuring = builder.spawn_scoped(scope, || fs_extra::dir::get_size(path).ok()).ok()?;
        measuring.join().ok()?
    })
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn counts_non_utf8_names_and_does_not_follow_symlinks() {
        let tmp = tempfile::tempdir().unwrap();
        let tmp = tmp.path();
        let not_utf8 = tmp.join(datadir_common::fields::to_path(b"root/\xff"));
        fs::create_dir_all(&not_utf8).unwrap();
        fs::write(not_utf8.join(datadir_common::fields::to_path(b"\xfe")), [0; 100]).unwrap();
        fs::write(tmp.join("outside"), [0; 1000]).unwrap();
        symlink("../outside", tmp.join("root/out")).unwrap();
        symlink(".", tmp.join("root/cycle")).unwrap();
        symlink("gone", tmp.join("root/dangling")).unwrap();
        let symlink_sizes = "../outside".len() + ".".len() + "gone".len();
        assert_eq!(size_of(&tmp.join("root")), Some(100 + symlink_sizes as u64));
    }
}
