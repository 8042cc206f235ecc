//! The records of a journal, grouped by test. The paths of data and source files are absolute paths
//! in the current checkout.

use std::path::PathBuf;
use std::rc::Rc;

use datadir_common::cases::CasePatterns;
use datadir_common::journal::{Ending, UseKind};

/// Where a test is defined, and the options that determine its search directories.
pub struct TestSite {
    /// The test's package, as an index into the workspace's packages.
    pub package: usize,
    pub file: PathBuf,
    /// The value of `module_path!()`, without any `r#` prefixes.
    pub module_path: String,
    pub root: Option<PathBuf>,
    pub golden: Option<PathBuf>,
    /// The directory that the test's runtime treated as the workspace root. It differs from the
    /// real root only if an older runtime ran in a member outside that root.
    pub assumed_workspace: PathBuf,
}

/// One run of a test or of one of its cases, or one call of `data_dir!`.
pub struct Invocation {
    pub site: Rc<TestSite>,
    pub function: String,
    /// The patterns of `each` and its related options, if the test has them.
    pub suite: Option<Rc<CasePatterns>>,
    pub case: Option<PathBuf>,
    /// The files and directories that the test used.
    pub uses: Vec<Use>,
    /// The keys that the test looked up but did not find.
    pub misses: Vec<PathBuf>,
    /// Whether the test called `search_dirs()`.
    pub called_search_dirs: bool,
    /// How the test ended. It is `Unknown` if the test was killed, if it has no `#[datadir]`
    /// attribute, or if another macro decides its outcome.
    pub ending: Ending,
}

/// One use of a file or directory by a test.
pub struct Use {
    pub kind: UseKind,
    /// The key that the test requested. It is empty for `dir()`, `shared_dir()` and the case
    /// itself.
    pub key: PathBuf,
    pub path: PathBuf,
}

impl Invocation {
    /// Returns the full path of the test function, including its crate and modules.
    pub fn name(&self) -> String {
        format!("{}::{}", self.site.module_path, self.function)
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Use> {
        self.uses.iter().filter(|used| used.kind == UseKind::Input)
    }

    pub fn goldens(&self) -> impl Iterator<Item = &Use> {
        self.uses.iter().filter(|used| used.kind == UseKind::Golden)
    }
}
