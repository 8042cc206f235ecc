//! `TmpPath`: the test's temporary folder.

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

/// An empty folder for one invocation of a test: removed if the test passes, kept if it fails.
///
/// It derefs to [`Path`]. The copies of `#[datadir(copy)]` go to the same folder. Dropping or moving
/// a handle deletes nothing.
///
/// ```test_harness
/// use datadir_runtime::{TmpPath, datadir};
///
/// #[datadir]
/// #[test]
/// fn saves(tmp: TmpPath) {
///     std::fs::write(tmp.join("out.txt"), "done").unwrap();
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
    /// The folder itself, as tempfile's `TempDir::path` gives it.
    ///
    /// ```
    /// assert!(datadir_runtime::tmp_path!().path().is_dir());
    /// ```
    #[must_use]
    pub fn path(&self) -> &Path {
        self
    }

    /// The exact bytes of the file at `key`. It panics if they cannot be read.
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

    /// [`read`](Self::read), for a file of UTF-8.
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

    /// Makes a folder at `key`, with any missing parents, and returns its path. It may exist already.
    /// It panics where [`write`](Self::write) would.
    ///
    /// ```
    /// assert!(datadir_runtime::tmp_path!().mkdir("var/log").is_dir());
    /// ```
    #[track_caller]
    pub fn mkdir(&self, key: impl AsRef<Path>) -> PathBuf {
        let key = or_panic(valid_key(key.as_ref()));
        // Making room for an entry inside it checks and makes every folder on the way.
        or_panic(self.test.dir.prepare_path(&key.path().join("entry"), OnObstacle::Refuse));
        self.join(key.path())
    }

    /// Makes a symbolic link at `key`, with any missing parents, and returns its path. `target` is its
    /// text, and may lead anywhere. It replaces a file or link, and panics where [`write`](Self::write) would.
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
        or_panic(self.make_link(key.as_ref(), target.as_ref()))
    }

    /// Writes a file at `key`, with any missing parents, and returns its path.
    ///
    /// It never writes outside the folder: a link at `key` is replaced, not followed.
    ///
    /// # Panics
    ///
    /// If the key is empty, is absolute, has `..`, or passes through a link that leaves the folder;
    /// or if the file cannot be written.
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

    /// Copies a file in under its own name, or a folder's contents, and returns the copy's path.
    ///
    /// The copies are writable, and replace any files of the same names.
    ///
    /// # Panics
    ///
    /// If the source cannot be copied.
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
        // A write through a link of either kind would change a file elsewhere; one to a FIFO would hang.
        let is_own_file =
            |there: &fs::Metadata| there.is_file() && !platform::has_hard_links(&path, there);
        if datadir_fs::entry_metadata(&path)?
            .is_some_and(|there| !there.is_dir() && !is_own_file(&there))
        {
            platform::unlink(&path).context("replace", &path)?;
        }
        fs::write(&path, contents).context("write", &path)?;
        Ok(self.join(key.path()))
    }

    fn make_link(&self, key: &Path, target: &Path) -> Result<PathBuf> {
        let key = valid_key(key)?;
        let path = self.test.dir.prepare_path(key.path(), OnObstacle::Refuse)?;
        if datadir_fs::entry_metadata(&path)?.is_some_and(|there| !there.is_dir()) {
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
        self.test.dir.path_if_made().expect("`setup` created the directory")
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
