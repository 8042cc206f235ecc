//! The kinds of record in a journal.

use std::path::{Path, PathBuf};

use crate::paths;

/// The version of the journal format. The runtime's manifest also declares it, so that
/// `cargo datadir` can check it before running any tests.
pub const VERSION: u64 = 1;
/// The start of a journal's first line. The version follows it.
pub const HEADER: &str = "datadir-journal\t";

/// One line of a journal.
///
/// IDs are only meaningful within one file. The paths of checked-in files and directories are
/// relative to the workspace root. `root` and `golden` are instead in the form that
/// [`recorded_option_dir`] returns.
#[derive(Clone, Debug, PartialEq)]
pub enum Record {
    /// A location where tests are defined, with the options that determine their data directories.
    Site {
        id: usize,
        package_name: String,
        package_dir: PathBuf,
        file: PathBuf,
        module_path: String,
        root: Option<PathBuf>,
        golden: Option<PathBuf>,
    },
    /// One value of `each`, `exclude`, `ignore` or `xfail` on a test function.
    Suite { site: usize, function: String, option: SuiteOption, value: String },
    /// A test, a case or a call to `data_dir!` has started.
    Test { id: usize, site: usize, origin: Origin, function: String, case: Option<PathBuf> },
    /// A test has used its data. `path` is empty for the kinds of use that have no path.
    Use { test: usize, kind: UseKind, key: PathBuf, path: PathBuf },
    /// A test has ended.
    End { test: usize, ending: Ending },
}

/// An option that selects the cases of a test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SuiteOption {
    Each,
    Exclude,
    Ignore,
    Xfail,
}

/// The macro that started a test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// The `#[datadir]` attribute.
    Attribute,
    /// A function-like macro such as `data_dir!`.
    Macro,
}

/// The way in which a test used its data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UseKind {
    /// The test received this file or directory. The key is empty for `dir()`, `shared_dir()` and
    /// the test's case.
    Input,
    /// The test compared its output with this golden file or tree, which may not exist.
    Golden,
    /// The test found the key by calling `contains`.
    Contains,
    /// The test looked up the key and did not find it. The record has no path.
    Miss,
    /// The test asked for its list of search directories. The record has no key and no path.
    SearchDirs,
}

/// The outcome of a test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Passed,
    Failed,
    /// The test failed, as `#[should_panic]` or `xfail` expected it to.
    FailedAsExpected,
    /// datadir cannot tell whether the test passes, for example because another macro decides that.
    Unknown,
}

/// Returns the value of the `root` or `golden` option as it is stored in a `site` record.
///
/// An absolute path is made relative to the package directory, so that it is also valid in another
/// checkout. It is prefixed with `./`, because a root that is a single name has a different search
/// order.
pub fn recorded_option_dir(dir: &Path, package: &Path) -> PathBuf {
    if dir.has_root() { Path::new(".").join(paths::relative(package, dir)) } else { dir.to_owned() }
}
