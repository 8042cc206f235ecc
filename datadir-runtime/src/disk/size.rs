//! How much a folder holds.

use std::path::Path;
use std::thread;

/// fs_extra recurses once per directory level, and only the system's longest path limits the depth.
/// That takes more stack than a test's thread has. Pages that are not used cost nothing.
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
    use super::*;
    use crate::{TmpPath, datadir};

    #[datadir(crate = crate)]
    #[test]
    fn any_name_counts_and_no_link_is_followed(tmp: TmpPath) {
        tmp.write("outside", [0; 1000]);
        tmp.write(datadir_common::fields::to_path(b"top/\xff/\xfe"), [0; 100]);
        tmp.write_link("top/out", "../outside");
        tmp.write_link("top/cycle", ".");
        tmp.write_link("top/dangling", "gone");
        let link_texts = "../outside".len() + ".".len() + "gone".len();
        assert_eq!(size_of(&tmp.join("top")), Some(100 + link_texts as u64));
    }
}
