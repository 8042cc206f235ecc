//! A journal's contents as values. Paths of checked-in files are absolute, in this checkout.

use std::path::PathBuf;
use std::rc::Rc;

use datadir_common::cases;

/// Where a test is written, and the options that decide its folders.
pub struct Site {
    /// An index into the workspace's packages.
    pub package: usize,
    pub file: PathBuf,
    /// Without `r#`.
    pub module_path: String,
    pub root: Option<PathBuf>,
    pub golden: Option<PathBuf>,
}

/// One run of a test, of one of its cases, or of a `data_dir!`.
pub struct Invocation {
    pub site: Rc<Site>,
    pub function: String,
    pub suite: Option<Rc<cases::Options>>,
    pub case: Option<PathBuf>,
    pub uses: Vec<Use>,
    /// The keys that it asked for in vain.
    pub misses: Vec<PathBuf>,
    pub took_search_dirs: bool,
    pub outcome: Outcome,
}

pub struct Use {
    pub purpose: Purpose,
    /// Empty for `dir()`, `shared_dir()` and the case.
    pub key: PathBuf,
    pub path: PathBuf,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Input,
    Golden,
    Contains,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Passed,
    Failed,
    /// It passed by `#[should_panic]` or `xfail`.
    Panicked,
    /// It was killed, or another macro judges it, or it has no attribute.
    Unknown,
}
