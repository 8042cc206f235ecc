//! The public builder for copying a file or a directory tree.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Result};
use datadir_fs::paths;
use datadir_fs::skips::Skips;

use super::error::Error;
use crate::copy::{NameRules, OnDuplicate, OnExisting, TreeCopy};

/// Copies a file or a directory tree.
///
/// A copy keeps the permissions and the modification times of files, except that the owner can
/// always write to it. Symlinks are handled as follows:
///
/// - A symlink that points inside the tree points to the corresponding path in the copy.
/// - A relative symlink that points out of the tree is replaced by a copy of its target. However,
///   it stays a symlink if that target does not exist or is a parent of the tree.
/// - An absolute symlink that points out of the tree keeps its target. Unlike with
///   `#[datadir(copy)]`, this holds even if the target is in your workspace.
///
/// A `Copier` never writes through a symlink that already exists inside the destination.
///
/// # Examples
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

impl Copier {
    /// Creates a `Copier` for `source`. If `source` is a symlink, its target is copied.
    ///
    /// # Examples
    ///
    /// ```
    /// # let tmp = datadir_runtime::tmp_path!();
    /// # let source = tmp.write("a.txt", "a");
    /// datadir_runtime::Copier::new(source).copy_to(tmp.join("b.txt"))?;
    /// # Ok::<(), datadir_runtime::Error>(())
    /// ```
    pub fn new(source: impl AsRef<Path>) -> Self {
        Self {
            source: source.as_ref().to_owned(),
            skips: Vec::new(),
            renames: Vec::new(),
            on_duplicate: OnDuplicate::default(),
        }
    }

    /// Leaves out the entries that match a pattern, which has the syntax of a line in `.gitignore`.
    ///
    /// - `"*.log"` matches a file name at any depth.
    /// - `"/target"` and `"docs/*.html"` match a path relative to the source.
    /// - `"cache/"` matches only directories.
    /// - A later `"!keep.log"` includes an entry again, unless its directory is left out.
    ///
    /// An invalid pattern makes [`copy_to`](Self::copy_to) return an error.
    ///
    /// # Examples
    ///
    /// ```
    /// let copier = datadir_runtime::Copier::new("project").skip("/target").skip("*.log");
    /// ```
    pub fn skip(mut self, glob: impl AsRef<str>) -> Self {
        self.skips.push(glob.as_ref().to_owned());
        self
    }

    /// Renames every file or directory named `from` to `to` in the copy, at any depth.
    ///
    /// Symlinks that point to a renamed entry are adjusted. If either name contains a `/`,
    /// [`copy_to`](Self::copy_to) returns an error.
    ///
    /// # Examples
    ///
    /// ```
    /// let copier = datadir_runtime::Copier::new("project").rename("dot_git", ".git");
    /// ```
    pub fn rename(mut self, from: impl AsRef<OsStr>, to: impl AsRef<OsStr>) -> Self {
        self.renames.push((from.as_ref().to_owned(), to.as_ref().to_owned()));
        self
    }

    /// Sets what happens if a file already exists at the destination. The default is
    /// [`OnDuplicate::Error`].
    ///
    /// # Examples
    ///
    /// ```
    /// # use datadir_runtime::{Copier, OnDuplicate};
    /// let copier = Copier::new("defaults").on_duplicate(OnDuplicate::Skip);
    /// ```
    pub fn on_duplicate(mut self, choice: OnDuplicate) -> Self {
        self.on_duplicate = choice;
        self
    }

    /// Copies the source to `dest`, creating any missing parent directories.
    ///
    /// If the source is a directory, its contents are merged into `dest`. If it is a file, it is
    /// copied to `dest`, or into `dest` if that is an existing directory.
    ///
    /// # Errors
    ///
    /// Returns an error, before anything is written, in these cases:
    ///
    /// - An argument of [`skip`](Self::skip) or [`rename`](Self::rename) is not valid.
    /// - The source contains a FIFO, a socket or a device, or is nested more than 256 levels deep.
    /// - A relative symlink points out of the source, and following it leads to a cycle.
    /// - `dest` is inside the source, or the copy would overwrite part of the source.
    /// - A rename would give two entries in one directory the same name.
    /// - A file already exists at the destination, and [`on_duplicate`](Self::on_duplicate) does
    ///   not allow that.
    /// - A file or a symlink would replace a directory, and `on_duplicate` is not
    ///   [`OnDuplicate::Skip`].
    ///
    /// Also returns any I/O error. That can leave an incomplete tree behind, but never an
    /// incomplete file.
    ///
    /// # Examples
    ///
    /// ```
    /// # let tmp = datadir_runtime::tmp_path!();
    /// # tmp.write("site/index.html", "");
    /// let error = datadir_runtime::Copier::new(&tmp).copy_to(tmp.join("backup")).unwrap_err();
    /// assert!(error.to_string().contains("the destination is inside the source"));
    /// ```
    pub fn copy_to(&self, dest: impl AsRef<Path>) -> Result<(), Error> {
        Error::wrap(self.run(dest.as_ref()))
    }

    fn run(&self, dest: &Path) -> Result<()> {
        let mut names = NameRules { skips: Skips::new(&self.skips)?, renames: Vec::new() };
        for (from, to) in &self.renames {
            names.rename(from, to)?;
        }
        let copy = TreeCopy {
            source: &self.source,
            dest: &self.path_of_copy(dest, &names)?,
            names: &names,
            checked_in: None,
            existing: OnExisting::Merge(self.on_duplicate),
        };
        copy.run()?;
        Ok(())
    }

    fn path_of_copy(&self, dest: &Path, names: &NameRules) -> Result<PathBuf> {
        let is_dir = fs::metadata(&self.source).context("copy", &self.source)?.is_dir();
        let dest = std::path::absolute(dest).context("copy to", dest)?;
        if !dest.is_dir() {
            return Ok(paths::resolve_parent(&dest));
        }
        // If the destination is a symlink to a directory, as `/tmp` is on macOS, copy into that
        // directory.
        let dir = paths::resolve(&dest);
        if is_dir {
            return Ok(dir);
        }
        Ok(dir.join(names.new_name(self.source.file_name().unwrap_or_default())))
    }
}
