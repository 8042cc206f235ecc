//! The public handle to a test's temporary directory.

use std::ffi::OsStr;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use datadir_fs::error::{Context, Result};
use datadir_fs::key::Key;
use datadir_fs::{platform, text};

use super::fixture::Fixture;
use super::test_context::TestContext;
use crate::copy::{OnDuplicate, OnExisting};
use crate::lifecycle::{OnObstacle, Test, or_panic};

/// An empty temporary directory for one test.
///
/// The directory is removed if the test passes. If the test fails, the directory is kept and its
/// path is printed. Dropping a `TmpPath` does not remove anything, unless it came from
/// [`tmp_path!(scoped)`](crate::tmp_path).
///
/// `TmpPath` dereferences to [`Path`]. In copy mode, the test's copies are in the same directory.
///
/// The methods take a *key*, which is a path relative to the directory. It must not be empty or
/// absolute, or contain `..`.
///
/// # Examples
///
/// ```test_harness
/// use datadir_runtime::{TmpPath, datadir};
///
/// #[datadir]
/// #[test]
/// fn saves(tmp: TmpPath) -> std::io::Result<()> {
///     std::fs::write(tmp.join("out.txt"), "done")?;
///     assert_eq!(tmp.read_to_string("out.txt"), "done");
///     Ok(())
/// }
/// ```
#[derive(Clone)]
pub struct TmpPath {
    test: Arc<Test>,
}

impl Fixture for TmpPath {
    #[track_caller]
    fn setup(test: &TestContext) -> Self {
        or_panic(test.test.dir.path());
        Self { test: Arc::clone(&test.test) }
    }
}

impl TmpPath {
    /// Returns the path of the directory, like tempfile's `TempDir::path`.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(datadir_runtime::tmp_path!().path().is_dir());
    /// ```
    #[must_use]
    pub fn path(&self) -> &Path {
        self
    }

    /// Reads the file at `key` into a byte vector.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid, or if the file cannot be read.
    ///
    /// # Examples
    ///
    /// ```
    /// let tmp = datadir_runtime::tmp_path!();
    /// tmp.write("out.bin", [1, 2]);
    /// assert_eq!(tmp.read("out.bin"), [1, 2]);
    /// ```
    #[track_caller]
    pub fn read(&self, key: impl AsRef<Path>) -> Vec<u8> {
        let key = or_panic(valid_key(key.as_ref()));
        or_panic(datadir_fs::read(&self.join(key.path())))
    }

    /// Reads the file at `key` into a string.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid, or if the file cannot be read or is not valid UTF-8.
    ///
    /// # Examples
    ///
    /// ```
    /// let tmp = datadir_runtime::tmp_path!();
    /// tmp.write("out.txt", "done");
    /// assert_eq!(tmp.read_to_string("out.txt"), "done");
    /// ```
    #[track_caller]
    pub fn read_to_string(&self, key: impl AsRef<Path>) -> String {
        let key = or_panic(valid_key(key.as_ref()));
        or_panic(text::read_utf8_with_hint(
            &self.join(key.path()),
            "use `read` to get the raw bytes",
        ))
    }

    /// Creates a directory at `key`, along with any missing parents, and returns its path.
    ///
    /// It is not an error if the directory already exists.
    ///
    /// # Panics
    ///
    /// Panics in the same cases as [`write`](Self::write).
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(datadir_runtime::tmp_path!().mkdir("var/log").is_dir());
    /// ```
    #[track_caller]
    pub fn mkdir(&self, key: impl AsRef<Path>) -> PathBuf {
        let key = or_panic(valid_key(key.as_ref()));
        // `prepare_path` creates only the parents of a path, so pass it a path below `key`.
        or_panic(self.test.dir.prepare_path(&key.path().join("entry"), OnObstacle::Refuse));
        self.join(key.path())
    }

    /// Creates a symlink at `key` that points to `target`, and returns its path.
    ///
    /// This creates any missing parent directories, and replaces an existing file or symlink. The
    /// target can be any path, and does not have to exist.
    ///
    /// # Panics
    ///
    /// Panics in the same cases as [`write`](Self::write). On Windows, creating a symlink requires
    /// Developer Mode.
    ///
    /// # Examples
    ///
    /// ```
    /// # #[cfg(unix)] {
    /// let tmp = datadir_runtime::tmp_path!();
    /// tmp.write("v2/app.toml", "");
    /// assert!(tmp.write_link("current", "v2").join("app.toml").is_file());
    /// # }
    /// ```
    #[track_caller]
    pub fn write_link(&self, key: impl AsRef<Path>, target: impl AsRef<Path>) -> PathBuf {
        or_panic(self.make_symlink(key.as_ref(), target.as_ref()))
    }

    /// Writes a file at `key`, creating any missing parent directories, and returns its path.
    ///
    /// This never writes outside the temporary directory. If `key` is a symlink, the symlink is
    /// replaced instead of followed.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid, if it passes through a symlink that points outside the
    /// directory, or if the file cannot be written.
    ///
    /// # Examples
    ///
    /// ```
    /// let tmp = datadir_runtime::tmp_path!();
    /// let config = tmp.write("etc/app.toml", "verbose = true");
    /// assert_eq!(config, tmp.join("etc/app.toml"));
    /// ```
    #[track_caller]
    pub fn write(&self, key: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf {
        or_panic(self.write_file(key.as_ref(), contents.as_ref()))
    }

    /// Copies a file, or the contents of a directory, into the temporary directory.
    ///
    /// For a file, this returns the path of the copy, which has the same name. For a directory, it
    /// returns the temporary directory. The copies are writable, and replace any existing files.
    ///
    /// # Panics
    ///
    /// Panics if the source cannot be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// # use datadir_runtime::{data_dir, tmp_path};
    /// let (datadir, tmp) = (data_dir!(), tmp_path!());
    /// assert_eq!(tmp.copy_from(&datadir["greeting.txt"]), tmp.join("greeting.txt"));
    /// assert!(tmp.copy_from(&datadir["site"]).join("index.html").is_file());
    /// ```
    #[track_caller]
    pub fn copy_from(&self, source: impl AsRef<Path>) -> PathBuf {
        or_panic(self.copy_in(source.as_ref()))
    }

    fn write_file(&self, key: &Path, contents: &[u8]) -> Result<PathBuf> {
        let key = valid_key(key)?;
        let path = self.test.dir.prepare_path(key.path(), OnObstacle::Refuse)?;
        // Remove a symlink or a hard link first, because writing to it would change another file.
        // Remove a FIFO too, because writing to it would block.
        let is_own_file =
            |found: &fs::Metadata| found.is_file() && !platform::has_hard_links(&path, found);
        if datadir_fs::entry_metadata(&path)?
            .is_some_and(|found| !found.is_dir() && !is_own_file(&found))
        {
            platform::unlink(&path).context("replace", &path)?;
        }
        fs::write(&path, contents).context("write", &path)?;
        Ok(self.join(key.path()))
    }

    fn make_symlink(&self, key: &Path, target: &Path) -> Result<PathBuf> {
        let key = valid_key(key)?;
        let path = self.test.dir.prepare_path(key.path(), OnObstacle::Refuse)?;
        if datadir_fs::entry_metadata(&path)?.is_some_and(|found| !found.is_dir()) {
            platform::unlink(&path).context("replace", &path)?;
        }
        let to_dir = path.with_file_name(target).is_dir();
        platform::symlink(target, &path, to_dir).context("create the symlink", &path)?;
        Ok(self.join(key.path()))
    }

    fn copy_in(&self, source: &Path) -> Result<PathBuf> {
        let name =
            if source.is_dir() { OsStr::new("") } else { source.file_name().unwrap_or_default() };
        let dest = self.test.dir.prepare_path(Path::new(name), OnObstacle::Refuse)?;
        self.test.copies().copy(source, &dest, OnExisting::Merge(OnDuplicate::Overwrite))?;
        Ok(dest)
    }
}

fn valid_key(key: &Path) -> Result<Key> {
    Key::new(key, "use a path relative to the temporary directory, such as \"out.txt\"")
}

impl Deref for TmpPath {
    type Target = Path;

    fn deref(&self) -> &Path {
        self.test.dir.path_if_created().expect("`setup` created the directory")
    }
}

impl AsRef<Path> for TmpPath {
    fn as_ref(&self) -> &Path {
        self
    }
}

impl AsRef<OsStr> for TmpPath {
    fn as_ref(&self) -> &OsStr {
        self.as_os_str()
    }
}

impl fmt::Debug for TmpPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("TmpPath").field(&&**self).finish()
    }
}
