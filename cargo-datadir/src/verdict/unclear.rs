//! Files in a data folder that may be something other than this workspace's test data.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::Path;

use super::layout::{FolderKind, Layout};
use crate::workspace::Workspace;

pub struct Unclear<'a> {
    workspace: &'a Workspace,
    layout: &'a Layout<'a>,
    /// Each folder of an `each`, with each extension of its cases and of the used files in it.
    asked_extensions: HashSet<(&'a Path, Option<&'a OsStr>)>,
    /// The cases with no used file below them.
    idle_cases: HashSet<&'a Path>,
}

impl<'a> Unclear<'a> {
    pub fn new(
        workspace: &'a Workspace,
        layout: &'a Layout,
        used: &[&'a Path],
        folders_in_use: &HashSet<&Path>,
    ) -> Self {
        let mut asked_for = used.to_vec();
        let mut idle_cases = HashSet::new();
        for case in layout.suites().flat_map(|suite| &suite.cases) {
            if !case.is_folder {
                asked_for.push(&case.path);
            }
            if !folders_in_use.contains(case.path.as_path()) {
                idle_cases.insert(case.path.as_path());
            }
        }
        let mut asked_extensions = HashSet::new();
        for file in asked_for {
            for folder in file.ancestors().filter(|folder| layout.is_suite_folder(folder)) {
                asked_extensions.insert((folder, file.extension()));
            }
        }
        Self { workspace, layout, asked_extensions, idle_cases }
    }

    pub fn reason(&self, file: &Path) -> Option<&'static str> {
        let layout = self.layout;
        let data_folder = layout.data_folder_of(file)?;
        let only_holds_cases = !layout.is_searched(data_folder) && !layout.is_below_a_root(file);
        if !self.workspace.top_folders().any(|top| file.starts_with(top)) {
            Some("it is outside the workspace, where others may use it")
        } else if self.is_below_src(file) && !layout.is_in_an_own_folder(file) {
            Some("it is below src, and in no test's own folder")
        } else if layout.kind_of(data_folder) == FolderKind::Package {
            Some("its data folder holds a whole package")
        } else if only_holds_cases
            && !self.asked_extensions.contains(&(data_folder, file.extension()))
        {
            Some("no case of the `each` around it asks for such an extension")
        } else if file.ancestors().any(|entry| self.idle_cases.contains(entry)) {
            Some("its folder is a case, which would vanish with its last file")
        } else {
            None
        }
    }

    fn is_below_src(&self, file: &Path) -> bool {
        let is_package = |folder: &Path| self.workspace.package_folders().any(|own| own == folder);
        file.ancestors().filter(|src| src.ends_with("src")).filter_map(Path::parent).any(is_package)
    }
}
