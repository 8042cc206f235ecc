//! `DataDir`: a test's checked-in files.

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

/// Finds a test's files: its own, else its module's, else the shared ones.
///
/// A *key* is a relative path such as `"input.txt"` or `"site/index.html"`, to a file or a folder.
/// The first of [`search_dirs`](Self::search_dirs) that holds it wins. Under `#[datadir(copy)]`,
/// the paths handed out lead to copies in the test's temporary folder.
///
/// Every method but the `try_` ones panics at the caller's line if the key is missing, is not valid
/// (empty, absolute, `"."`, or with `..`), or cannot be read or copied.
///
/// ```test_harness
/// use datadir_runtime::{DataDir, datadir};
///
/// #[datadir]
/// #[test]
/// fn parses(datadir: DataDir) {
///     let text = std::fs::read_to_string(&datadir["greeting.txt"]).unwrap();
///     assert_eq!(text, "Hello\n");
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
    /// The absolute path for `key`. `&datadir[key]` is the same request, borrowed.
    ///
    /// Under `copy`, each request restores what the source has, keeps what the test added, and
    /// warns if that discards an edit. Under `copy = "once"`, only the first request copies.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.path("greeting.txt").ends_with("tests/data/greeting.txt"));
    /// ```
    #[track_caller]
    pub fn path(&self, key: impl AsRef<Path>) -> PathBuf {
        self.test.or_panic(self.request(key.as_ref()))
    }

    /// [`path`](Self::path), with an error in place of the panic.
    ///
    /// # Errors
    ///
    /// If the key is missing, is not valid, or cannot be read or copied.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let error = datadir.try_path("greting.txt").unwrap_err();
    /// assert!(error.to_string().contains(r#"did you mean "greeting.txt""#));
    /// ```
    pub fn try_path(&self, key: impl AsRef<Path>) -> Result<PathBuf, Error> {
        Error::wrap(self.request(key.as_ref()))
    }

    /// The most specific search folder that exists, never a shared root itself.
    ///
    /// In copy mode it is the test's temporary folder, holding a copy of that folder's contents.
    ///
    /// ```test_harness,no_run
    /// # use datadir_runtime::{DataDir, datadir};
    /// #[datadir(copy)]
    /// #[test]
    /// fn builds(datadir: DataDir) {
    ///     let make = std::process::Command::new("make").current_dir(datadir.dir()).status();
    ///     assert!(make.unwrap().success());
    /// }
    /// ```
    #[track_caller]
    pub fn dir(&self) -> PathBuf {
        self.test.or_panic(self.request_dir())
    }

    /// The whole shared root, usually `tests/data`; of several, the last that exists.
    ///
    /// In copy mode it is a copy, under the root's own name, in the test's temporary folder.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.shared_dir().ends_with("tests/data"));
    /// ```
    #[track_caller]
    pub fn shared_dir(&self) -> PathBuf {
        self.test.or_panic(self.request_shared_dir())
    }

    /// Whether the checked-in data has `key`. It copies nothing.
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

    /// The checked-in original for `key`, also in copy mode.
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

    /// A fresh copy on purpose: edits go, and so does whatever the test added to a folder.
    /// It panics in a test that makes no copies.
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

    /// A new copy of the file or folder, in any mode. It has its own name, in a new folder that is kept
    /// or removed with the test's.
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

    /// The file's exact bytes. In copy mode they come from the test's copy, wherever that lies, and
    /// a deleted copy panics. Reading never makes or resets a copy.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert_eq!(datadir.read("greeting.txt"), b"Hello\n");
    /// ```
    #[track_caller]
    pub fn read(&self, key: impl AsRef<Path>) -> Vec<u8> {
        self.test.or_panic(self.read_by(key.as_ref(), datadir_fs::read))
    }

    /// [`read`](Self::read), for a file of UTF-8. Nothing is dropped or converted.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert_eq!(datadir.read_to_string("greeting.txt"), "Hello\n");
    /// ```
    #[track_caller]
    pub fn read_to_string(&self, key: impl AsRef<Path>) -> String {
        self.test.or_panic(self.read_by(key.as_ref(), text::read_utf8))
    }

    /// The file's text, however it was saved: a byte-order mark is dropped, UTF-16 that has one is
    /// decoded, and CRLF becomes LF. Any other encoding panics, with the offset of the first fault.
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

    /// The path for every key that matches, sorted by key; the most specific level wins each key.
    ///
    /// `*`, `?` and `[a-z]` match within a name and skip dotfiles; `**` is any folders; a final `/`
    /// matches only folders. No match is a miss, so a loop over the result cannot pass by
    /// doing nothing.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// for page in datadir.glob("site/*.html") {
    ///     assert!(std::fs::read_to_string(page).unwrap().starts_with("<h1>"));
    /// }
    /// ```
    #[track_caller]
    pub fn glob(&self, pattern: impl AsRef<str>) -> Vec<PathBuf> {
        self.test.or_panic(self.request_all(pattern.as_ref()))
    }

    /// [`glob`](Self::glob), with an error in place of the panic.
    ///
    /// # Errors
    ///
    /// If nothing matches, the pattern is not valid, or a match cannot be read or copied.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.try_glob("*.png").is_err());
    /// ```
    pub fn try_glob(&self, pattern: impl AsRef<str>) -> Result<Vec<PathBuf>, Error> {
        Error::wrap(self.request_all(pattern.as_ref()))
    }

    /// A fresh copy of the folder `key`, merged from every level, the most specific file winning:
    /// a shared base project with one test's changes.
    ///
    /// It needs no `copy` option. Each call makes a new folder beside the test's temporary folder,
    /// which is kept or removed with it.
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

    /// The folders that are searched, in order, whether they exist or not.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert!(datadir.search_dirs().last().unwrap().ends_with("tests/data"));
    /// ```
    #[must_use]
    pub fn search_dirs(&self) -> &[PathBuf] {
        self.test.or_panic(self.test.report(Event::SearchDirs));
        &self.test.search().order.dirs
    }
}

/// `&datadir[key]` is [`path`](DataDir::path), borrowed.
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

/// `Index` must return a reference, so each distinct path is stored for the life of the process.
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
