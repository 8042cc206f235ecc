//! The public face of the tree copy.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use super::{Existing, Job, NameRules};
use crate::disk::paths;
use crate::error::{Context, Error};

/// Copies a file or a folder, by the rules that `#[datadir(copy)]` uses.
///
/// Permissions and the modification times of files are kept, but the owner can always write. A link
/// that points inside the tree points to the same place in the copy; a relative link out of it
/// becomes a copy of its target; an absolute one keeps its text. The copy never writes through a
/// link that it finds below the destination.
///
/// ```
/// use datadir_runtime::{Copier, OnDuplicate, tmp_path};
///
/// let tmp = tmp_path!();
/// tmp.write("template/Cargo_test.toml", "[package]");
/// tmp.write("template/target/stale.o", "");
///
/// Copier::new(tmp.join("template"))
///     .skip("target")
///     .rename("Cargo_test.toml", "Cargo.toml")
///     .on_duplicate(OnDuplicate::Overwrite)
///     .copy_to(tmp.join("project"))?;
///
/// assert!(tmp.join("project/Cargo.toml").is_file());
/// assert!(!tmp.join("project/target").exists());
/// # Ok::<(), datadir_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is copied until `copy_to` is called"]
pub struct Copier {
    source: PathBuf,
    skips: Vec<String>,
    renames: Vec<(OsString, OsString)>,
    on_duplicate: OnDuplicate,
}

/// What a [`Copier`] does where the destination already has a file or a link.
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

impl Copier {
    /// Starts a copy of `source`. If that is a link, its target is copied.
    ///
    /// ```
    /// # let tmp = datadir_runtime::tmp_path!();
    /// # let source = tmp.write("a.txt", "a");
    /// datadir_runtime::Copier::new(source).copy_to(tmp.join("b.txt")).unwrap();
    /// ```
    pub fn new(source: impl AsRef<Path>) -> Self {
        Self {
            source: source.as_ref().to_owned(),
            skips: Vec::new(),
            renames: Vec::new(),
            on_duplicate: OnDuplicate::default(),
        }
    }

    /// Leaves out every entry, at any depth, whose name in the source matches the glob.
    /// A `/` in it makes [`copy_to`](Self::copy_to) fail.
    ///
    /// ```
    /// let copier = datadir_runtime::Copier::new("project").skip("target").skip("*.log");
    /// ```
    pub fn skip(mut self, glob: impl AsRef<str>) -> Self {
        self.skips.push(glob.as_ref().to_owned());
        self
    }

    /// Gives every entry named `from`, at any depth, the name `to`; links follow the change.
    /// A `/` in either makes [`copy_to`](Self::copy_to) fail.
    ///
    /// ```
    /// let copier = datadir_runtime::Copier::new("project").rename("dot_git", ".git");
    /// ```
    pub fn rename(mut self, from: impl AsRef<OsStr>, to: impl AsRef<OsStr>) -> Self {
        self.renames.push((from.as_ref().to_owned(), to.as_ref().to_owned()));
        self
    }

    /// Chooses what happens where a file is already there. The default is to fail.
    ///
    /// ```
    /// # use datadir_runtime::{Copier, OnDuplicate};
    /// let copier = Copier::new("defaults").on_duplicate(OnDuplicate::Skip);
    /// ```
    pub fn on_duplicate(mut self, choice: OnDuplicate) -> Self {
        self.on_duplicate = choice;
        self
    }

    /// Makes the copy, and any missing parents of `dest`.
    ///
    /// A folder's contents merge into `dest`. A file becomes `dest`, or goes into it if that is a folder.
    ///
    /// # Errors
    ///
    /// If a rule is not valid; the source holds a FIFO, socket or device, a cycle of links or more
    /// than 256 levels; `dest` is inside it; a duplicate is refused; or the system reports a fault.
    /// Only the last can leave a partial copy behind, and never a partial file.
    ///
    /// ```
    /// # let tmp = datadir_runtime::tmp_path!();
    /// # tmp.write("site/index.html", "");
    /// let error = datadir_runtime::Copier::new(&tmp).copy_to(tmp.join("backup")).unwrap_err();
    /// assert!(error.to_string().contains("the destination is inside the source"));
    /// ```
    pub fn copy_to(&self, dest: impl AsRef<Path>) -> Result<(), Error> {
        self.run(dest.as_ref())
    }

    fn run(&self, dest: &Path) -> Result<(), Error> {
        let mut names = NameRules::default();
        self.skips.iter().try_for_each(|pattern| names.skip(pattern))?;
        self.renames.iter().try_for_each(|(from, to)| names.rename(from, to))?;

        let source = &self.source;
        let is_file = !fs::metadata(source).context("copy", source)?.is_dir();
        let dest = std::path::absolute(dest).context("copy to", dest)?;
        // The caller named this folder, so a link to it (`/tmp` on macOS) is theirs to mean.
        let mut dest = if dest.is_dir() { paths::resolve(&dest) } else { paths::locate(&dest) };
        if is_file && dest.is_dir() {
            dest.push(names.new_name(source.file_name().unwrap_or_default()));
        }
        let existing = Existing::Merge(self.on_duplicate);
        Job { source, dest: &dest, names: &names, protected: &Vec::new, existing }.run().map(drop)
    }
}
