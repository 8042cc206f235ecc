//! The user's choice about what is already at the destination.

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
