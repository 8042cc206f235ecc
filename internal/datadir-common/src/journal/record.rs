//! The kinds of record in a journal.

use std::path::{Path, PathBuf};

use crate::paths;

/// The runtime's manifest states it too, for `cargo datadir` to check before it runs any test.
pub const VERSION: u64 = 1;
/// The first line is this, and then the version.
pub const HEADER: &str = "datadir-journal\t";

/// One line. Ids hold within one file, and the paths of checked-in entries start at the workspace.
#[derive(Clone, Debug, PartialEq)]
pub enum Record {
    /// Where tests are written, and the options that decide their folders.
    Site {
        id: usize,
        package_name: String,
        package_dir: PathBuf,
        file: PathBuf,
        module_path: String,
        root: Option<PathBuf>,
        golden: Option<PathBuf>,
    },
    /// One string among the options of a function with `each`.
    Suite {
        site: usize,
        function: String,
        option: SuiteOption,
        value: String,
    },
    /// A test, a case or a `data_dir!` has started.
    Test {
        id: usize,
        site: usize,
        origin: Origin,
        function: String,
        case: Option<PathBuf>,
    },
    /// The path is empty if the kind has none.
    Use {
        test: usize,
        kind: UseKind,
        key: PathBuf,
        path: PathBuf,
    },
    End {
        test: usize,
        ending: Ending,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SuiteOption {
    Each,
    Exclude,
    Ignore,
    Xfail,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Attribute,
    /// `data_dir!` or one of its siblings.
    Macro,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UseKind {
    /// The test got this file or folder. The key is empty for `dir()`, `shared_dir()` and the case.
    Input,
    /// It compared with this file or tree, which need not exist.
    Golden,
    /// It found the key by `contains`.
    Contains,
    /// It looked for the key in vain. There is no path.
    Miss,
    /// It took its list of folders. There is no key and no path.
    SearchDirs,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Passed,
    Failed,
    /// It passed by `#[should_panic]` or `xfail`.
    FailedAsExpected,
    /// Another macro judges the test.
    Unknown,
}

/// The value of `root` or `golden` as a `site` has it. An absolute one is given from the package, after
/// `./`, so that it holds in another checkout.
pub fn recorded_option_dir(dir: &Path, package: &Path) -> PathBuf {
    if dir.has_root() { Path::new(".").join(paths::relative(package, dir)) } else { dir.to_owned() }
}
