//! The file or directory that a test with `each` runs on.

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datadir_fs::error::Result;
use datadir_fs::text;

use super::fixture::Fixture;
use super::test_context::TestContext;
use crate::lifecycle::{CaseFile, Test};
use crate::search::Search;

/// The file or directory that one test of `#[datadir(each = "...")]` runs on.
///
/// The `each` option generates a test for every path that matches its glob pattern. Each of those
/// paths is a *case*. The pattern is relative to the package directory.
///
/// A [`DataDir`](crate::DataDir) in the same test first searches the case itself if it is a
/// directory, and otherwise the directory that contains the case.
///
/// # Examples
///
/// ```test_harness
/// # use datadir_runtime::{Case, datadir};
/// #[datadir(each = "tests/data/site/*.html")]
/// #[test]
/// fn has_a_heading(case: Case) {
///     assert!(case.read_to_string().starts_with("<h1>"));
/// }
/// ```
#[derive(Clone)]
pub struct Case {
    pub(crate) test: Arc<Test>,
    pub(crate) file: CaseFile,
}

impl Fixture for Case {
    #[track_caller]
    fn setup(test: &TestContext) -> Self {
        let Some(file) = test.test.case.clone() else {
            panic!(
                "{} requests a `Case`, but it has no cases\n\
                 hint: add `each = \"...\"` to its `#[datadir]` attribute",
                test.test.full_name()
            );
        };
        Self { test: Arc::clone(&test.test), file }
    }
}

impl Case {
    /// Returns the absolute path of the case.
    ///
    /// In copy mode, this returns the path of a copy, which has the same file name and is in the
    /// test's temporary directory. With the option `copy`, every call restores that copy, as
    /// [`DataDir::path`](crate::DataDir::path) does.
    ///
    /// # Panics
    ///
    /// Panics if the case cannot be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// fn open(case: &datadir_runtime::Case) -> std::io::Result<std::fs::File> {
    ///     std::fs::File::open(case.path())
    /// }
    /// ```
    #[track_caller]
    pub fn path(&self) -> PathBuf {
        let source = self.file.path.clone();
        self.test.or_panic(self.test.provide_path(Path::new(""), self.file.file_name(), source))
    }

    /// Returns the path of the checked-in case, even in copy mode.
    ///
    /// # Panics
    ///
    /// Panics if `DATADIR_JOURNAL` is set and the journal cannot be written.
    ///
    /// # Examples
    ///
    /// ```
    /// fn is_unchanged(case: &datadir_runtime::Case, now: &[u8]) -> std::io::Result<bool> {
    ///     Ok(std::fs::read(case.source())? == now)
    /// }
    /// ```
    #[must_use]
    #[track_caller]
    pub fn source(&self) -> PathBuf {
        self.test.or_panic(self.test.provide_source(Path::new(""), self.file.path.clone()))
    }

    /// Returns the name of the case: a file's name without its extension, or a directory's full
    /// name.
    ///
    /// # Examples
    ///
    /// ```
    /// fn expected_key(case: &datadir_runtime::Case) -> String {
    ///     format!("{}.out", case.name())
    /// }
    /// ```
    #[must_use]
    pub fn name(&self) -> &str {
        &self.file.name
    }

    /// Returns the path of the case, relative to the directory before the pattern's first wildcard.
    ///
    /// For the pattern `tests/cases/**/*.toml`, the case `tests/cases/valid/a.toml` has the
    /// relative path `valid/a.toml`. With several patterns, the path is relative to the deepest
    /// directory that they have in common.
    ///
    /// # Examples
    ///
    /// ```
    /// fn is_valid(case: &datadir_runtime::Case) -> bool {
    ///     case.relative().starts_with("valid")
    /// }
    /// ```
    #[must_use]
    pub fn relative(&self) -> &Path {
        &self.file.relative
    }

    /// Reads the case into a byte vector, like [`DataDir::read`](crate::DataDir::read).
    ///
    /// # Panics
    ///
    /// Panics if the case is a directory, or cannot be read.
    ///
    /// # Examples
    ///
    /// ```
    /// fn is_png(case: &datadir_runtime::Case) -> bool {
    ///     case.read().starts_with(b"\x89PNG")
    /// }
    /// ```
    #[track_caller]
    pub fn read(&self) -> Vec<u8> {
        self.test.or_panic(self.read_by(datadir_fs::read))
    }

    /// Reads the case into a string, like
    /// [`DataDir::read_to_string`](crate::DataDir::read_to_string).
    ///
    /// # Panics
    ///
    /// Panics if the case is a directory, cannot be read, or is not valid UTF-8.
    ///
    /// # Examples
    ///
    /// ```
    /// fn line_count(case: &datadir_runtime::Case) -> usize {
    ///     case.read_to_string().lines().count()
    /// }
    /// ```
    #[track_caller]
    pub fn read_to_string(&self) -> String {
        self.test.or_panic(self.read_by(text::read_utf8))
    }

    /// Reads the case as text with LF line endings, like
    /// [`DataDir::read_normalized`](crate::DataDir::read_normalized).
    ///
    /// # Panics
    ///
    /// Panics if the case is a directory, cannot be read, or is not in a supported encoding.
    ///
    /// # Examples
    ///
    /// ```
    /// fn ends_with_a_blank_line(case: &datadir_runtime::Case) -> bool {
    ///     case.read_normalized().ends_with("\n\n")
    /// }
    /// ```
    #[track_caller]
    pub fn read_normalized(&self) -> String {
        self.test.or_panic(self.read_by(text::read_normalized))
    }

    /// Returns the path of the file that has the same name as the case, but a different extension.
    ///
    /// For the case `a.js`, `sibling("args")` returns `a.args` in the same directory. No other
    /// directory is searched. In copy mode, this returns the path of a copy.
    ///
    /// # Panics
    ///
    /// Panics if the file does not exist, or cannot be copied.
    ///
    /// # Examples
    ///
    /// ```
    /// fn arguments(case: &datadir_runtime::Case) -> std::io::Result<String> {
    ///     std::fs::read_to_string(case.sibling("args"))
    /// }
    /// ```
    #[track_caller]
    pub fn sibling(&self, extension: impl AsRef<OsStr>) -> PathBuf {
        self.test.or_panic(self.request_sibling(extension.as_ref()))
    }

    pub(crate) fn read_by<T>(&self, read: fn(&Path) -> Result<T>) -> Result<T> {
        read(&self.path_to_read()?)
    }

    pub(crate) fn path_to_read(&self) -> Result<PathBuf> {
        self.test.path_to_read(Path::new(""), self.file.file_name(), self.file.path.clone())
    }

    fn request_sibling(&self, extension: &OsStr) -> Result<PathBuf> {
        let key = Search::key(&self.file.file_name().with_extension(extension))?;
        let source = self.test.search().require_in(self.file.parent(), &key)?;
        self.test.provide_path(key.path(), key.path(), source)
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Case").field(&self.file.path).finish()
    }
}
