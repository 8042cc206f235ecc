//! Directories and data that outlive a single test.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datadir_fs::error::{Error, Result};
use datadir_fs::message;

use super::fixture::Fixture;
use super::test_context::TestContext;
use crate::lifecycle::{Test, or_panic};
use crate::run::{Builder, SharedName, cache};

/// Creates directories that last for a whole run, and builds expensive data once for all tests.
///
/// A *run* is one invocation of `cargo test` or `cargo nextest run`, including all its test
/// binaries, processes and doctests. By default, datadir keeps the directories of the last three
/// runs, and removes older ones.
///
/// Each `name` must be a single path component: it cannot be empty, `.` or `..`, or contain a
/// slash, a backslash or a NUL character.
///
/// # Examples
///
/// ```test_harness
/// use datadir_runtime::{TmpFactory, datadir};
///
/// #[datadir]
/// #[test]
/// fn reads_the_index(factory: TmpFactory) {
///     let dir = factory.once("index", |dir| std::fs::write(dir.join("index.bin"), [0; 64]).unwrap());
///     assert!(dir.join("index.bin").is_file());
/// }
/// ```
#[derive(Clone)]
pub struct TmpFactory {
    test: Arc<Test>,
}

impl Fixture for TmpFactory {
    fn setup(test: &TestContext) -> Self {
        Self { test: Arc::clone(&test.test) }
    }
}

impl TmpFactory {
    /// Creates a new, empty directory whose name is based on `name`, and returns its path.
    ///
    /// The directory is kept even if the test passes, until a later run removes it.
    ///
    /// # Panics
    ///
    /// Panics if the name is not valid, or if the directory cannot be created.
    ///
    /// # Examples
    ///
    /// ```
    /// let factory = datadir_runtime::tmp_factory!();
    /// assert_ne!(factory.mktemp("node"), factory.mktemp("node"));
    /// ```
    #[must_use]
    #[track_caller]
    pub fn mktemp(&self, name: impl AsRef<str>) -> PathBuf {
        let name = or_panic(validate_name(name.as_ref()));
        let run = or_panic(self.test.run());
        or_panic(run.new_dir(name))
    }

    /// Returns the directory that contains all the temporary directories of this run.
    ///
    /// # Panics
    ///
    /// Panics if the directory cannot be created.
    ///
    /// # Examples
    ///
    /// ```
    /// let factory = datadir_runtime::tmp_factory!();
    /// assert_eq!(factory.mktemp("node").parent(), Some(factory.base()));
    /// ```
    #[must_use]
    #[track_caller]
    pub fn base(&self) -> &Path {
        or_panic(self.test.run()).path()
    }

    /// Returns a directory that is built once per run, and shared by all the tests in the package.
    ///
    /// The first caller runs `build` to fill an empty directory, while other threads and processes
    /// that use the same `name` wait. If `build` panics or its process is killed, the next caller
    /// builds the directory again.
    ///
    /// `build` receives the same path that is returned, so it can write absolute paths into its
    /// output. It may call `once` with another name.
    ///
    /// The finished files are read-only. To modify them, copy them with
    /// [`TmpPath::copy_from`](crate::TmpPath::copy_from).
    ///
    /// # Panics
    ///
    /// Panics if the name is not valid, if the directory cannot be created, if `build` panics, or
    /// if `build` requests the same name.
    ///
    /// # Examples
    ///
    /// ```
    /// let factory = datadir_runtime::tmp_factory!();
    /// let first = factory.once("words", |dir| std::fs::write(dir.join("words.txt"), "a b").unwrap());
    /// let again = factory.once("words", |_| unreachable!());
    /// assert_eq!(first, again);
    /// ```
    #[track_caller]
    pub fn once(&self, name: impl AsRef<str>, build: impl FnOnce(&Path)) -> PathBuf {
        or_panic(self.shared(name.as_ref(), None, Box::new(build)))
    }

    /// Like [`once`](Self::once), but keeps the directory across runs until `version` changes.
    ///
    /// The cache is in Cargo's target directory, unless `DATADIR_CACHE_DIR` is set. Set
    /// `DATADIR_CACHE_CLEAR=1` to rebuild each entry that a run uses.
    ///
    /// # Panics
    ///
    /// Panics in the same cases as [`once`](Self::once), and if the cache is inside
    /// `DATADIR_BASETEMP`.
    ///
    /// # Examples
    ///
    /// ```
    /// let factory = datadir_runtime::tmp_factory!();
    /// let dir = factory.cached("primes", "v1", |dir| std::fs::write(dir.join("p"), "2 3 5").unwrap());
    /// assert_eq!(std::fs::read_to_string(dir.join("p")).unwrap(), "2 3 5");
    /// ```
    #[track_caller]
    pub fn cached(
        &self,
        name: impl AsRef<str>,
        version: impl AsRef<str>,
        build: impl FnOnce(&Path),
    ) -> PathBuf {
        or_panic(self.shared(name.as_ref(), Some(version.as_ref()), Box::new(build)))
    }

    fn shared(
        &self,
        name: &str,
        version: Option<&str>,
        build: Box<dyn FnOnce(&Path) + '_>,
    ) -> Result<PathBuf> {
        let builder: Builder = Box::new(|dir| {
            build(dir);
            self.test.missing_data()
        });
        let package = &self.test.config.package;
        let settings = self.test.config.settings;
        let name = SharedName::new(validate_name(name)?, &package.dir);
        match version {
            None => self.test.run()?.once(&name, builder),
            Some(version) => cache::get(&package.workspace, settings, &name, version, builder),
        }
    }
}

/// Validates a name. The rule is the same on every platform, so that a test suite is portable.
fn validate_name(name: &str) -> Result<&str> {
    if matches!(name, "" | "." | "..") || name.contains(['/', '\\', '\0']) {
        return Err(Error::usage(message!(
            "the name {name} is not valid: it must be a single path component\n\
             hint: use a name such as \"index\"",
            name = format!("{name:?}")
        )));
    }
    Ok(name)
}

impl fmt::Debug for TmpFactory {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("TmpFactory")
            .field("package", &self.test.config.package.name)
            .finish_non_exhaustive()
    }
}
