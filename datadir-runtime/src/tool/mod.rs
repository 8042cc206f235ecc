//! The parts of the runtime that `cargo datadir` uses, such as the search order and the run
//! directories.
//!
//! This module is not part of the public API.

mod clean;

use std::path::{Path, PathBuf};

pub use clean::{Freed, clean};
use datadir_fs::error::Result;
use datadir_fs::paths;
use datadir_fs::warning::WarningPolicy;

use crate::config::SourceFile;
use crate::run::Run;
use crate::search::{SearchOrder, TestLocation};
use crate::settings::Settings;

/// The directories that a test searches, except for the directory of its case.
#[derive(Clone, Debug)]
pub struct SearchDirs {
    /// The search order.
    pub search: Vec<PathBuf>,
    /// The search directories that are named after the test itself.
    pub own: Vec<PathBuf>,
    /// The search directories that are shared roots.
    pub roots: Vec<PathBuf>,
    /// The directories that the `golden` option selects for golden files, or none if it is not set.
    pub golden: Vec<PathBuf>,
}

/// Returns the search directories of a test. `file` is relative to the package.
pub fn search_dirs(
    package: &Path,
    file: &Path,
    module_path: &str,
    function: &str,
    root: Option<&Path>,
    golden: Option<&Path>,
) -> SearchDirs {
    let package = &paths::normalize(package);
    let source_file = &SourceFile::new(file, module_path);
    let location = TestLocation { package, source_file, function, root, case: None };
    let order = SearchOrder::new(&location);
    SearchDirs {
        own: order.own_dirs().cloned().collect(),
        roots: order.roots.iter().map(|root| root.dir.clone()).collect(),
        golden: golden
            .map(|dir| location.levels_below(&paths::normalize(&package.join(dir))))
            .unwrap_or_default(),
        search: order.dirs,
    }
}

/// Creates an empty directory in this process's run, where it stays until the run is pruned.
pub fn new_temp_dir(workspace: &Path, name: &str) -> Result<PathBuf> {
    Run::get(workspace, Settings::get()?)?.new_dir(name)
}

/// Returns the policy that `DATADIR_STRICT` and `DATADIR_ALLOW` set.
pub fn warning_policy() -> Result<&'static WarningPolicy> {
    Ok(&Settings::get()?.warnings)
}
