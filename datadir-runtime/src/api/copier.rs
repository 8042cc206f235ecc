//! The public face of the tree copy.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Result};
use datadir_fs::paths;
use datadir_fs::skips::Skips;

use super::error::Error;
use crate::copy::{NameRules, OnDuplicate, OnExisting, TreeCopy};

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

    /// Leaves out what matches the glob, as a line of `.gitignore` would: `"*.log"` goes by name at any
    /// depth, `"/target"` and `"docs/*.html"` by the path from the top, and `"cache/"` names only folders.
    /// A later `"!keep.log"` brings an entry back, unless its folder is left out.
    ///
    /// ```
    /// let copier = datadir_runtime::Copier::new("project").skip("/target").skip("*.log");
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
        // A destination that is a link to a folder, as `/tmp` is on macOS, means that folder.
        let dir = paths::resolve(&dest);
        if is_dir {
            return Ok(dir);
        }
        Ok(dir.join(names.new_name(self.source.file_name().unwrap_or_default())))
    }
}
