//! The user's choice about what is already at the destination.

use std::path::{Path, PathBuf};

/// What a [`Copier`](crate::Copier) does where the destination already has a file or a link.
///
/// A folder at the destination is merged into and is never removed.
///
/// ```
/// use datadir_runtime::{Copier, OnDuplicate, tmp_path};
///
/// let tmp = tmp_path!();
/// let copier = Copier::new(tmp.write("new.txt", "new"));
/// let old = tmp.write("old.txt", "old");
/// assert!(copier.copy_to(&old).is_err());
///
/// copier.on_duplicate(OnDuplicate::Skip).copy_to(&old)?;
/// assert_eq!(std::fs::read_to_string(old)?, "old");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnDuplicate {
    /// Fail, before anything is written.
    #[default]
    Error,
    /// Leave it as it is.
    Skip,
    /// Replace it. A link is itself replaced; its target is not touched.
    Overwrite,
}

/// What a copy does about the entries that already exist at its destination.
#[derive(Clone, Copy)]
pub(crate) enum OnExisting<'a> {
    /// The destination may hold anyone's files, so no folder there is removed or changed.
    Merge(OnDuplicate),
    /// The destination is ours: make each entry as the source has it, except at or below these paths,
    /// which are sorted.
    Restore { preserved: &'a [PathBuf] },
}

impl OnExisting<'_> {
    fn preserved(&self) -> &[PathBuf] {
        match self {
            Self::Merge(_) => &[],
            Self::Restore { preserved } => preserved,
        }
    }

    pub(super) fn preserves(&self, path: &Path) -> bool {
        self.preserved().binary_search_by(|preserved| preserved.as_path().cmp(path)).is_ok()
    }

    pub(super) fn preserves_something_in(&self, dir: &Path) -> bool {
        // Paths sort name by name, so what lies in a folder follows it at once.
        let next = self.preserved().partition_point(|preserved| preserved.as_path() < dir);
        self.preserved().get(next).is_some_and(|preserved| preserved.starts_with(dir))
    }
}
