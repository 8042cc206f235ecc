//! The public methods for finding a test's checked-in files. `requests.rs` implements them.

use std::collections::HashSet;
use std::fmt;
use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex};

use datadir_fs::{sync, text};

use super::error::Error;
use super::fixture::Fixture;
use super::test_context::TestContext;
use crate::lifecycle::Test;
use crate::observers::Event;

/// Finds a test's data files.
///
/// A test requests a file or a directory by its *key*, which is a relative path such as
/// `"input.txt"` or `"site/index.html"`. `DataDir` looks for the key in each of the [search
/// directories](crate#finding-data-files), from the test's own directory to the shared one, and
/// uses the first match.
///
/// By default, the returned paths point to the checked-in files, so the test must not modify them.
/// In *copy mode*, which the option `#[datadir(copy)]` turns on, they point to copies in the test's
/// temporary directory.
///
/// Get a `DataDir` as a parameter of a [`#[datadir]`](macro@crate::datadir) test, or from
/// [`data_dir!`](crate::data_dir).
///
/// # Valid keys
///
/// A key must not be empty, absolute or `"."`, and must not contain `..`. On Windows, it must also
/// consist of names that Windows allows. An invalid key makes a method panic, except that
/// [`try_path`](Self::try_path) returns an error, and `golden` does not check the key until you
/// compare the output.
///
/// # Examples
///
/// ```test_harness
/// use datadir_runtime::{DataDir, datadir};
///
/// #[datadir]
/// #[test]
/// fn parses(datadir: DataDir) -> std::io::Result<()> {
///     let text = std::fs::read_to_string(&datadir["greeting.txt"])?;
///     assert_eq!(text, "Hello\n");
///     Ok(())
/// }
/// ```
#[derive(Clone)]
pub struct DataDir {
    pub(crate) test: Arc<Test>,
}

impl Fixture for DataDir {
    fn setup(test: &TestContext) -> Self {
        Self { test: Arc::clone(&test.test) }
    }
}

impl DataDir {
    /// Returns the absolute path of the file or directory for `key`.
    ///
    /// You can also write `&datadir[key]`, which returns a `&Path`.
    ///
    /// With the option `copy`, this returns the path of a copy, and every call restores that copy
    /// to its original contents. Files that the test added to a copied directory are kept, and a
    /// discarded edit causes a warning. With `copy = "once"`, only the first call for a key makes a
    /// copy.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid, is not found, or cannot be copied. If the key is not found,
    /// the message lists the directories that were searched.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.path("greeting.txt").ends_with("tests/data/greeting.txt"));
    /// ```
    #[track_caller]
    pub fn path(&self, key: impl AsRef<Path>) -> PathBuf {
        self.test.or_panic(self.request(key.as_ref()))
    }

    /// Like [`path`](Self::path), but returns an error instead of panicking.
    ///
    /// # Errors
    ///
    /// Returns an error if the key is not valid, is not found, or cannot be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let error = datadir.try_path("greting.txt").unwrap_err();
    /// assert!(error.to_string().contains(r#"did you mean "greeting.txt""#));
    /// ```
    pub fn try_path(&self, key: impl AsRef<Path>) -> Result<PathBuf, Error> {
        Error::wrap(self.request(key.as_ref()))
    }

    /// Returns the most specific search directory that exists.
    ///
    /// This is usually the directory that is named after the test or its source file, such as
    /// `tests/cli/greets` or `tests/cli`. It is never a shared root such as `tests/data`; use
    /// [`shared_dir`](Self::shared_dir) for that.
    ///
    /// In copy mode, this copies the directory's contents into the test's temporary directory, and
    /// returns the temporary directory.
    ///
    /// # Panics
    ///
    /// Panics if no such directory exists, or if it cannot be copied.
    ///
    /// # Examples
    ///
    /// ```test_harness,no_run
    /// # use datadir_runtime::{DataDir, datadir};
    /// #[datadir(copy)]
    /// #[test]
    /// fn builds(datadir: DataDir) -> std::io::Result<()> {
    ///     let make = std::process::Command::new("make").current_dir(datadir.dir()).status()?;
    ///     assert!(make.success());
    ///     Ok(())
    /// }
    /// ```
    #[track_caller]
    pub fn dir(&self) -> PathBuf {
        self.test.or_panic(self.request_dir())
    }

    /// Returns the directory of shared data, which is usually `tests/data`.
    ///
    /// If there are several shared roots, this returns the last one in the search order that
    /// exists. In copy mode, it returns a copy that has the same name and is in the test's
    /// temporary directory.
    ///
    /// # Panics
    ///
    /// Panics if no shared root exists, or if it cannot be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.shared_dir().ends_with("tests/data"));
    /// ```
    #[track_caller]
    pub fn shared_dir(&self) -> PathBuf {
        self.test.or_panic(self.request_shared_dir())
    }

    /// Returns `true` if `key` exists in any search directory. This never makes a copy.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid, if a search directory cannot be read, or if the lookup
    /// reaches a broken symlink.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.contains("greeting.txt"));
    /// assert!(!datadir.contains("options.toml"));
    /// ```
    #[must_use]
    #[track_caller]
    pub fn contains(&self, key: impl AsRef<Path>) -> bool {
        self.test.or_panic(self.has(key.as_ref()))
    }

    /// Returns the path of the checked-in file or directory for `key`, even in copy mode.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid or is not found.
    ///
    /// # Examples
    ///
    /// ```
    /// let datadir = datadir_runtime::data_dir!(copy);
    /// std::fs::write(datadir.path("greeting.txt"), "Goodbye\n")?;
    /// assert_eq!(std::fs::read_to_string(datadir.source("greeting.txt"))?, "Hello\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[must_use]
    #[track_caller]
    pub fn source(&self, key: impl AsRef<Path>) -> PathBuf {
        self.test.or_panic(self.request_source(key.as_ref()))
    }

    /// Replaces the test's copy of `key` with a new one, and returns its path.
    ///
    /// This discards the test's edits without a warning. Unlike [`path`](Self::path), it also
    /// removes any files that the test added to a copied directory.
    ///
    /// # Panics
    ///
    /// Panics if the test is not in copy mode, or if the key is not valid, is not found, or cannot
    /// be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// let datadir = datadir_runtime::data_dir!(copy = "once");
    /// std::fs::write(datadir.path("greeting.txt"), "Goodbye\n")?;
    /// datadir.reset("greeting.txt");
    /// assert_eq!(datadir.read_to_string("greeting.txt"), "Hello\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn reset(&self, key: impl AsRef<Path>) -> PathBuf {
        self.test.or_panic(self.request_reset(key.as_ref()))
    }

    /// Makes a new, independent copy of the file or directory for `key`, and returns its path.
    ///
    /// This works without the `copy` option. Each copy keeps its file name and is put in a new
    /// directory, which is kept or removed along with the test's temporary directory.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid, is not found, or cannot be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let (first, second) = (datadir.copy("site"), datadir.copy("site"));
    /// std::fs::remove_file(first.join("index.html"))?;
    /// assert!(second.ends_with("site") && second.join("index.html").is_file());
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn copy(&self, key: impl AsRef<Path>) -> PathBuf {
        self.test.or_panic(self.copy_to_new_dir(key.as_ref()))
    }

    /// Reads the file for `key` into a byte vector.
    ///
    /// In copy mode, this reads the test's copy if it has one, so it sees the test's edits. Reading
    /// never makes or restores a copy.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid or is not found, if the file cannot be read, or if the test
    /// has deleted its copy.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert_eq!(datadir.read("greeting.txt"), b"Hello\n");
    /// ```
    #[track_caller]
    pub fn read(&self, key: impl AsRef<Path>) -> Vec<u8> {
        self.test.or_panic(self.read_by(key.as_ref(), datadir_fs::read))
    }

    /// Reads the file for `key` into a string.
    ///
    /// The text is returned exactly as it is stored. To ignore a byte-order mark and line endings,
    /// use [`read_normalized`](Self::read_normalized).
    ///
    /// # Panics
    ///
    /// Panics if the file is not valid UTF-8, and in the same cases as [`read`](Self::read).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert_eq!(datadir.read_to_string("greeting.txt"), "Hello\n");
    /// ```
    #[track_caller]
    pub fn read_to_string(&self, key: impl AsRef<Path>) -> String {
        self.test.or_panic(self.read_by(key.as_ref(), text::read_utf8))
    }

    /// Reads the file for `key` as text, regardless of how an editor saved it.
    ///
    /// This removes a byte-order mark, decodes UTF-16 if it has a byte-order mark, and converts
    /// CRLF line endings to LF.
    ///
    /// # Panics
    ///
    /// Panics if the file is neither UTF-8 nor UTF-16 with a byte-order mark, and in the same cases
    /// as [`read`](Self::read).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!(copy);
    /// std::fs::write(datadir.path("greeting.txt"), b"\xff\xfeH\0i\0\r\0\n\0")?;
    /// assert_eq!(datadir.read_normalized("greeting.txt"), "Hi\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn read_normalized(&self, key: impl AsRef<Path>) -> String {
        self.test.or_panic(self.read_by(key.as_ref(), text::read_normalized))
    }

    /// Returns the path of every key that matches a glob pattern, sorted by key.
    ///
    /// All search directories are searched. If several have the same key, the most specific one is
    /// used, as in [`path`](Self::path).
    ///
    /// `*`, `?` and `[a-z]` match within one file name, and do not match a leading dot. `**`
    /// matches any number of directories. A pattern that ends in `/` matches only directories.
    ///
    /// # Panics
    ///
    /// Panics if nothing matches, so that a loop over the result cannot pass by checking nothing.
    /// Also panics if the pattern is not valid, or if a match cannot be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// for page in datadir.glob("site/*.html") {
    ///     assert!(std::fs::read_to_string(page)?.starts_with("<h1>"));
    /// }
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn glob(&self, pattern: impl AsRef<str>) -> Vec<PathBuf> {
        self.test.or_panic(self.request_all(pattern.as_ref()))
    }

    /// Like [`glob`](Self::glob), but returns an error instead of panicking.
    ///
    /// # Errors
    ///
    /// Returns an error if nothing matches, if the pattern is not valid, or if a match cannot be
    /// copied.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.try_glob("*.png").is_err());
    /// ```
    pub fn try_glob(&self, pattern: impl AsRef<str>) -> Result<Vec<PathBuf>, Error> {
        Error::wrap(self.request_all(pattern.as_ref()))
    }

    /// Merges the directories named `key` from all search directories into a new copy, and returns
    /// its path.
    ///
    /// Use this to start from a shared project and replace a few of its files for one test. If
    /// several directories have the same file, the most specific one is used.
    ///
    /// This works without the `copy` option. Each call creates a new directory, which is kept or
    /// removed along with the test's temporary directory.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid, is not found, names a file, or cannot be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let site = datadir.overlay("site");
    /// std::fs::remove_file(site.join("index.html"))?;
    /// assert!(datadir.contains("site/index.html"));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn overlay(&self, key: impl AsRef<Path>) -> PathBuf {
        self.test.or_panic(self.merge(key.as_ref()))
    }

    /// Returns the directories that are searched, the most specific first. They need not exist.
    ///
    /// # Panics
    ///
    /// Panics if `DATADIR_JOURNAL` is set and the journal cannot be written.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.search_dirs().last().unwrap().ends_with("tests/data"));
    /// ```
    #[must_use]
    #[track_caller]
    pub fn search_dirs(&self) -> &[PathBuf] {
        self.test.or_panic(self.test.report(Event::SearchDirs));
        &self.test.search().order.dirs
    }
}

/// Looks up a key like [`DataDir::path`], but returns a `&Path`.
///
/// # Panics
///
/// Panics in the same cases as [`DataDir::path`].
///
/// # Examples
///
/// ```
/// # let datadir = datadir_runtime::data_dir!();
/// let (greeting, site) = (&datadir["greeting.txt"], &datadir["site"]);
/// assert!(greeting.is_file() && site.is_dir());
/// ```
impl<K: AsRef<Path>> Index<K> for DataDir {
    type Output = Path;

    #[track_caller]
    fn index(&self, key: K) -> &Path {
        intern(self.path(key))
    }
}

/// Stores each distinct path for the life of the process, because `Index` must return a reference.
fn intern(path: PathBuf) -> &'static Path {
    static PATHS: LazyLock<Mutex<HashSet<&Path>>> = LazyLock::new(Mutex::default);
    let mut paths = sync::lock(&PATHS);
    if let Some(&known) = paths.get(path.as_path()) {
        return known;
    }
    let path: &Path = Box::leak(path.into_boxed_path());
    paths.insert(path);
    path
}

impl fmt::Debug for DataDir {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("DataDir")
            .field("test", &self.test.full_name())
            .field("copy", &self.test.config.copy)
            .field("search_dirs", &self.test.search().order.dirs)
            .finish()
    }
}
