//! Everything that this crate needs to know about a test. The runtime provides it.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::MutexGuard;

use datadir_common::journal::Attempt;
use datadir_fs::error::{Error, Result};
use datadir_fs::incomplete::Incomplete;
use datadir_fs::key::Key;
use datadir_fs::message::Message;
use datadir_fs::skips::Skips;
use datadir_fs::symlink_tree::SymlinkTree;
use datadir_fs::warning::{Warning, WarningPolicy};

use crate::inputs::Inputs;

/// The test that makes a comparison or a recording. All paths are absolute unless noted.
pub struct TestInfo {
    /// The function's name with its crate, its modules and its case.
    pub full_name: String,
    /// The name of the test function.
    pub function: &'static str,
    /// The test's module, as returned by `module_path!`.
    pub module_path: &'static str,
    /// The source file that contains the test.
    pub source_file: PathBuf,
    /// The directory of the test's package.
    pub package_dir: &'static Path,
    /// The workspace root.
    pub workspace: &'static Path,
    /// The current case, if the test uses `each`.
    pub case: Option<Case>,
    /// The directories in which the test's inputs are looked up.
    pub search: SearchOrder,
    /// The value of the `root` option, as written.
    pub root_option: Option<&'static Path>,
    /// The directory of the `golden` option, if the option is set.
    pub golden_dir: Option<GoldenDir>,
    /// The settings from environment variables.
    pub settings: Settings,
    /// The operations that the runtime provides for this test.
    pub runtime: Box<dyn Runtime>,
}

/// The file or directory that `each` matched.
pub struct Case {
    /// The path of the file or directory.
    pub path: PathBuf,
    /// The path relative to the leading directories of the `each` pattern that have no wildcards.
    pub relative: PathBuf,
    /// Whether the case is a directory.
    pub is_dir: bool,
    /// The directory that the case adds to the front of the search order.
    pub search_dir: PathBuf,
}

/// The directories in which the test's inputs are looked up.
pub struct SearchOrder {
    /// Every search directory, the most specific first.
    pub dirs: Vec<PathBuf>,
    /// The directories that are named after the test itself.
    pub own_dirs: Vec<PathBuf>,
    /// The shared roots, in search order.
    pub roots: Vec<Root>,
    /// The root in which to create files if no root exists yet.
    pub default_root: Root,
}

/// A shared data directory, such as `tests/data`.
pub struct Root {
    /// The path of the shared root.
    pub dir: PathBuf,
    /// The test's own directory below the root.
    pub own: PathBuf,
}

/// The directory that the `golden` option names.
pub struct GoldenDir {
    /// The path of the directory.
    pub dir: PathBuf,
    /// The test's own directory below `dir`, followed by each of its parents up to `dir`.
    pub levels: Vec<PathBuf>,
    /// Whether the `flat` option is set.
    pub is_flat: bool,
}

/// The values of the environment variables that affect golden files.
pub struct Settings {
    /// Whether this is a normal run, an update or a review.
    pub mode: Mode,
    /// Whether the test is running in CI.
    pub in_ci: bool,
    /// Whether `NO_COLOR` turns off colored diffs.
    pub no_color: bool,
    /// Identifies this attempt at the test, if it runs under nextest.
    pub attempt: Option<Attempt>,
    /// Which warnings are turned off, and whether the others are errors.
    pub warnings: &'static WarningPolicy,
}

/// What happens when the output differs from the golden file.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// The test fails.
    Compare,
    /// The output is stored.
    Update,
    /// The change is saved as a pending change, for `cargo datadir` to review.
    Review {
        /// The directory in which the review's journal and pending changes are stored.
        journal: &'static Path,
    },
}

/// The way in which the running test is expected to fail, if it is.
#[derive(Clone, Copy, Default)]
pub struct ExpectedFailure {
    /// The `expected` text of `#[should_panic]`, which is empty if the attribute has none.
    pub panic: Option<&'static str>,
    /// Whether `xfail` matches the case.
    pub is_known_failure: bool,
    /// Whether `xfail` might match the case, because one of its lists could not be read.
    pub may_be_known_failure: bool,
}

/// The runtime's operations, and the information about a test that can change while it runs.
///
/// Do not remove a supertrait. `Golden` contains a `dyn Runtime`, so these auto traits are part of
/// its public API.
pub trait Runtime: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Returns the full name, followed by the harness's name for the test if that differs.
    fn name_as_run(&self) -> String;

    /// Returns how the running test is expected to fail.
    fn expected_failure(&self) -> ExpectedFailure;

    /// Returns whether a warning under `DATADIR_STRICT` has already made the test certain to fail.
    fn has_failed(&self) -> bool;

    /// Returns whether the running test's `each` matches `path`, or would if `path` existed.
    fn would_be_case(&self, path: &Path, is_dir: bool) -> Result<bool>;

    /// Locks the list of what the test has requested so far.
    fn inputs(&self) -> MutexGuard<'_, Inputs>;

    /// Returns the sources of the copies that contain the canonical `path`, or are inside it.
    fn copy_origins(&self, path: &Path) -> Vec<CopyOrigin>;

    /// Checks whether any of the test's inputs were not fully checked out.
    fn incomplete_checkout(&self) -> Option<Incomplete>;

    /// Returns the message for a key that is in none of `dirs`. It starts with `what`.
    fn describe_missing(&self, what: Message, key: &Key, dirs: &[PathBuf]) -> Message;

    /// Records that the test uses a golden file or a recording.
    fn report_use(&self, usage: Usage, key: &Path, path: &Path) -> Result<()>;

    /// Returns a directory or file in the temporary storage of the run.
    fn temp_path(&self, which: TempPath) -> Result<PathBuf>;

    /// Returns the test's temporary directory if it has been created.
    fn existing_test_dir(&self) -> Option<&Path>;

    /// Copies a file or directory, except for the entries that match `skips`.
    fn copy(&self, source: &Path, dest: &Path, skips: Skips) -> Result<()>;

    /// Emits a warning. Under `DATADIR_STRICT` this returns an error, and the test fails.
    fn warn(&self, warning: Warning, text: Message) -> Result<()>;

    /// Panics at the user's line.
    #[track_caller]
    fn panic_with(&self, error: &Error) -> !;
}

/// The role that a stored file has in a test.
#[derive(Clone, Copy)]
pub enum Usage {
    /// The file is a golden file or tree.
    Golden,
    /// The file is a recording.
    Recording,
}

/// A path in the temporary storage of the run.
#[derive(Clone, Copy)]
pub enum TempPath<'a> {
    /// The directory that all tests of the run share.
    RunDir,
    /// The test's own temporary directory, which is created if necessary.
    TestDir,
    /// A new, empty directory whose name starts with this text.
    NewDir(&'a str),
    /// The directory in which the processes of the run can share state.
    StateDir,
}

/// A copy that datadir made, and its source.
#[derive(Clone)]
pub struct CopyOrigin {
    /// The path of the copy.
    pub copy: PathBuf,
    /// The path that was copied.
    pub source: PathBuf,
}

impl TestInfo {
    pub(crate) fn symlink_tree(&self) -> SymlinkTree<'static> {
        SymlinkTree { package: self.package_dir, workspace: self.workspace }
    }

    pub(crate) fn state_file(&self, name: &str) -> Result<PathBuf> {
        Ok(self.state_dir()?.join(name))
    }

    /// Returns the directory in which the processes of the run can share state.
    pub(crate) fn state_dir(&self) -> Result<PathBuf> {
        self.runtime.temp_path(TempPath::StateDir)
    }

    /// Returns the value, or panics at the user's line with the error's message.
    #[track_caller]
    pub(crate) fn or_panic<T>(&self, result: Result<T>) -> T {
        match result {
            Ok(value) => value,
            Err(error) => self.runtime.panic_with(&error),
        }
    }
}

impl Case {
    /// Returns the directory that contains the case.
    pub(crate) fn parent(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }
}

impl SearchOrder {
    pub(crate) fn is_root(&self, dir: &Path) -> bool {
        self.roots.iter().any(|root| root.dir == dir)
    }
}
