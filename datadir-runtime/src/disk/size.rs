//! How much a folder holds.

use std::path::Path;

/// The bytes in all the files at or below `path`, where a link counts as itself and is not followed.
/// It is `None` if a folder is unreadable, or nested deeper than the system's longest path.
pub fn size_of(path: &Path) -> Option<u64> {
    fs_extra::dir::get_size(path).ok()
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
