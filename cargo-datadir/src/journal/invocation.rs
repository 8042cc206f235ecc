//! A journal's records, gathered by test. Paths of checked-in files are absolute, in this checkout.

use std::path::PathBuf;
use std::rc::Rc;

use datadir_common::cases::CasePatterns;
use datadir_common::journal::{Ending, UseKind};

/// Where a test is written, and the options that decide its folders.
pub struct TestSite {
    /// An index into the workspace's packages.
    pub package: usize,
    pub file: PathBuf,
    /// Without `r#`.
    pub module_path: String,
    pub root: Option<PathBuf>,
    pub golden: Option<PathBuf>,
    /// The folder that the test took for the workspace's.
    pub assumed_workspace: PathBuf,
}

/// One run of a test, of one of its cases, or of a `data_dir!`.
pub struct Invocation {
    pub site: Rc<TestSite>,
    pub function: String,
    pub suite: Option<Rc<CasePatterns>>,
    pub case: Option<PathBuf>,
    /// Those that have a path.
    pub uses: Vec<Use>,
    /// The keys that it asked for in vain.
    pub misses: Vec<PathBuf>,
    pub took_search_dirs: bool,
    /// Also unknown if it was killed, or has no attribute.
    pub ending: Ending,
}

pub struct Use {
    pub kind: UseKind,
    /// Empty for `dir()`, `shared_dir()` and the case.
    pub key: PathBuf,
    pub path: PathBuf,
}

impl Invocation {
    /// The function's, with its crate and modules.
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
