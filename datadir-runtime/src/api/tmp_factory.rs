//! `TmpFactory`: folders and data that outlive one test.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datadir_fs::error::{Error, Result};
use datadir_fs::message;

use super::fixture::Fixture;
use super::test_context::TestContext;
use crate::lifecycle::{Test, or_panic};
use crate::run::{Builder, SharedName, cache};

/// Makes folders that last for the whole run, and builds costly data once for all tests.
///
/// A *run* is one `cargo test` or `cargo nextest run`, with all its binaries, processes and doctests.
/// A `name` is one plain path component. Every method panics at the caller's line if the name is
/// not, or if the folder cannot be made.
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
    /// A new, empty, numbered folder in the run folder. It stays until the run is pruned.
    ///
    /// ```
    /// let factory = datadir_runtime::tmp_factory!();
    /// assert_ne!(factory.mktemp("node"), factory.mktemp("node"));
    /// ```
    #[must_use]
    #[track_caller]
    pub fn mktemp(&self, name: impl AsRef<str>) -> PathBuf {
        let name = or_panic(plain(name.as_ref()));
        let run = or_panic(self.test.run());
        or_panic(run.new_dir(name))
    }

    /// The run folder.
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

    /// A folder that `build` fills once per run and package; other threads and processes wait for it.
    ///
    /// `build` gets the very path that is returned, so absolute paths in its output stay right. If it
    /// panics or is killed, the next caller builds afresh. It may call `once` for another name.
    /// The finished files are read-only: to edit them, take a [`copy_from`](crate::TmpPath::copy_from).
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

    /// Like [`once`](Self::once), but kept across runs until `version` changes.
    ///
    /// The cache is in Cargo's target folder, or in `DATADIR_CACHE_DIR`. `DATADIR_CACHE_CLEAR=1`
    /// rebuilds each entry once in that run.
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

    fn shared(&self, name: &str, version: Option<&str>, builder: Builder) -> Result<PathBuf> {
        let package = &self.test.config.package;
        let settings = self.test.config.settings;
        let name = SharedName::new(plain(name)?, &package.dir);
        match version {
            None => self.test.run()?.once(&name, builder),
            Some(version) => cache::get(&package.workspace, settings, &name, version, builder),
        }
    }
}

/// The same rule on every system, so that a suite does not pass on one and fail on another.
fn plain(name: &str) -> Result<&str> {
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
