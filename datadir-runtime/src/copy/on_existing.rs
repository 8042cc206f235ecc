//! The policies for entries that already exist at the destination of a copy.

use std::path::{Path, PathBuf};

/// What a [`Copier`](crate::Copier) does if a file or a symlink already exists at the destination.
///
/// An existing directory is never removed. The source directory is merged into it.
///
/// # Examples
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
    /// Returns an error before anything is written. This is the default.
    #[default]
    Error,
    /// Keeps the existing file, and does not copy the new one.
    Skip,
    /// Replaces the existing file. If that is a symlink, its target is not changed.
    Overwrite,
}

/// What a copy does about the entries that already exist at its destination.
#[derive(Clone, Copy)]
pub(crate) enum OnExisting<'a> {
    /// Merges the source into a destination that may contain anyone's files. No existing directory
    /// is removed or has its permissions changed.
    Merge(OnDuplicate),
    /// Makes the test's own copy match the source again, except at or below the `preserved` paths,
    /// which must be sorted.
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
        // Paths sort by component, so the contents of a directory come directly after it.
        let next = self.preserved().partition_point(|preserved| preserved.as_path() < dir);
        self.preserved().get(next).is_some_and(|preserved| preserved.starts_with(dir))
    }
}
