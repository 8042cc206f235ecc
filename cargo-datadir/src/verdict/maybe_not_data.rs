//! Finds the files in a data directory that may be something other than this workspace's test data.
//! A file is unknown if it is:
//!
//! - outside the workspace;
//! - below a package's `src`, and not in a test's own directory;
//! - in a data directory that contains a whole package;
//! - in a suite's directory that is neither a search directory nor below a shared root, and has an
//!   extension that no case or used file there has, such as `logo.png` next to the cases of
//!   `each = "docs/*.md"`;
//! - in a directory that is itself a case and has no used file, because deleting its last file
//!   would delete the case.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::Path;

use super::layout::{DataLayout, DirKind};
use crate::workspace::Workspace;

pub struct MaybeNotData<'a> {
    workspace: &'a Workspace,
    layout: &'a DataLayout<'a>,
    /// Each suite's directory, paired with the extension of each case or used file below it.
    requested_extensions: HashSet<(&'a Path, Option<&'a OsStr>)>,
    /// The cases that contain no used file.
    cases_without_used_files: HashSet<&'a Path>,
}

impl<'a> MaybeNotData<'a> {
    pub fn new(
        workspace: &'a Workspace,
        layout: &'a DataLayout,
        used: &[&'a Path],
        dirs_in_use: &HashSet<&Path>,
    ) -> Self {
        let mut requested_files = used.to_vec();
        let mut cases_without_used_files = HashSet::new();
        for case in layout.suites().flat_map(|suite| &suite.cases) {
            if !case.is_dir {
                requested_files.push(&case.path);
            }
            if !dirs_in_use.contains(case.path.as_path()) {
                cases_without_used_files.insert(case.path.as_path());
            }
        }
        let mut requested_extensions = HashSet::new();
        for file in requested_files {
            for dir in file.ancestors().filter(|dir| layout.is_suite_dir(dir)) {
                requested_extensions.insert((dir, file.extension()));
            }
        }
        Self { workspace, layout, requested_extensions, cases_without_used_files }
    }

    pub fn reason(&self, file: &Path) -> Option<&'static str> {
        let layout = self.layout;
        let data_dir = layout.data_dir_of(file)?;
        let only_holds_cases = !layout.is_searched(data_dir) && !layout.is_below_a_root(file);
        if !self.workspace.top_level_dirs().any(|top| file.starts_with(top)) {
            Some("it is outside the workspace, where others may use it")
        } else if self.is_below_src(file) && !layout.is_in_an_own_dir(file) {
            Some("it is below src, and is not in a test's own directory")
        } else if layout.kind_of(data_dir) == DirKind::Package {
            Some("its data directory contains a whole package")
        } else if only_holds_cases
            && !self.requested_extensions.contains(&(data_dir, file.extension()))
        {
            Some("no case of the enclosing `each` requests a file with this extension")
        } else if file.ancestors().any(|entry| self.cases_without_used_files.contains(entry)) {
            Some("its directory is a case, which would disappear with its last file")
        } else {
            None
        }
    }

    fn is_below_src(&self, file: &Path) -> bool {
        let is_package = |dir: &Path| self.workspace.package_dirs().any(|own| own == dir);
        file.ancestors().filter(|src| src.ends_with("src")).filter_map(Path::parent).any(is_package)
    }
}
