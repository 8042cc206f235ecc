//! `Case`: the match that a test under `each` is run for.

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

/// The file or folder that a test under `#[datadir(each = "...")]` is run for.
///
/// ```test_harness
/// # use datadir_runtime::{Case, datadir};
/// #[datadir(each = "tests/data/site/*.html")]
/// #[test]
/// fn has_a_heading(case: Case) {
///     assert!(std::fs::read_to_string(case.path()).unwrap().starts_with("<h1>"));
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
    /// The match. In copy mode it is a copy, under its own name in the test's temporary folder.
    ///
    /// # Panics
    ///
    /// If it cannot be copied.
    ///
    /// ```
    /// fn input(case: &datadir_runtime::Case) -> Vec<u8> {
    ///     std::fs::read(case.path()).unwrap()
    /// }
    /// ```
    #[track_caller]
    pub fn path(&self) -> PathBuf {
        let source = self.file.path.clone();
        self.test.or_panic(self.test.provide_path(Path::new(""), self.file.file_name(), source))
    }

    /// The checked-in match, also in copy mode.
    ///
    /// ```
    /// fn is_unchanged(case: &datadir_runtime::Case, now: &[u8]) -> bool {
    ///     std::fs::read(case.source()).unwrap() == now
    /// }
    /// ```
    #[must_use]
    #[track_caller]
    pub fn source(&self) -> PathBuf {
        self.test.or_panic(self.test.provide_source(Path::new(""), self.file.path.clone()))
    }

    /// A file's name without its extension, or a folder's whole name.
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

    /// Its path from the pattern's first name with a wildcard on, such as `valid/a.toml`.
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

    /// The file's exact bytes, as [`DataDir::read`](crate::DataDir::read) gives them.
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

    /// The file's UTF-8, as [`DataDir::read_to_string`](crate::DataDir::read_to_string) gives it.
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

    /// The file's text, as [`DataDir::read_normalized`](crate::DataDir::read_normalized) gives it.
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

    /// The input beside the case, with this extension in place of its last one. In copy mode it is a
    /// copy. It panics if that one folder has no such entry.
    ///
    /// ```
    /// fn arguments(case: &datadir_runtime::Case) -> String {
    ///     std::fs::read_to_string(case.sibling("args")).unwrap()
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
