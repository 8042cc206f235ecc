//! For `cargo datadir`, so that the search order and the rules of an update exist once. It is no part of
//! the public interface.

mod clean;
mod description;
mod review;

use std::path::{Path, PathBuf};

pub use clean::{Freed, clean};
use datadir_fs::paths;
pub use datadir_fs::paths::{resolve, resolve_parent};
pub use datadir_fs::report::show_size;
pub use datadir_fs::size::size_of;
pub use review::{Accepted, Checks, Contents, FileChange, Pending, PendingChange};

use crate::config::SourceFile;
use crate::search::{SearchOrder, TestLocation};

/// Where a test looks, apart from its case's folder.
#[derive(Clone, Debug)]
pub struct Folders {
    /// The search order.
    pub search: Vec<PathBuf>,
    /// The test's own among those.
    pub own: Vec<PathBuf>,
    /// The shared roots among them.
    pub roots: Vec<PathBuf>,
    /// Where golden keys are looked for under the option `golden`; empty without it.
    pub golden: Vec<PathBuf>,
}

/// `file` is relative to the package.
pub fn folders(
    package: &Path,
    file: &Path,
    module_path: &str,
    function: &str,
    root: Option<&Path>,
    golden: Option<&Path>,
) -> Folders {
    let package = &paths::normalize(package);
    let source_file = &SourceFile::new(file, module_path);
    let location = TestLocation { package, source_file, function, root, case: None };
    let order = SearchOrder::new(&location);
    Folders {
        own: order.own_dirs().cloned().collect(),
        roots: order.roots.iter().map(|root| root.dir.clone()).collect(),
        golden: golden
            .map(|dir| location.levels_below(&paths::normalize(&package.join(dir))))
            .unwrap_or_default(),
        search: order.dirs,
    }
}
