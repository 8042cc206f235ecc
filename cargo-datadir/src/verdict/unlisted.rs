//! Files that are none of this program's business.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use datadir_common::paths;

use super::inventory::Inventory;
use super::layout::Layout;
use crate::source::Source;
use crate::workspace::Workspace;

/// Of insta, trybuild, compiletest, trycmd and proptest, in a package.
const TOOLS_FOLDERS: [&str; 5] =
    ["tests/snapshots", "tests/ui", "tests/compile-fail", "tests/cmd", "proptest-regressions"];
/// Of the tools that put files beside any source file.
const TOOLS_ENDINGS: [&str; 4] = [".snap", ".snap.new", ".pending-snap", ".proptest-regressions"];
const NOTICES: [&str; 6] = ["readme", "license", "licence", "copying", "copyright", "notice"];

pub struct Unlisted<'a> {
    workspace: &'a Workspace,
    layout: &'a Layout<'a>,
    /// The packages' own files: modules and manifests.
    code: HashSet<PathBuf>,
    foreign_folders: HashSet<PathBuf>,
}

impl<'a> Unlisted<'a> {
    pub fn new(
        workspace: &'a Workspace,
        layout: &'a Layout,
        sources: &[Source],
        inventory: &Inventory,
    ) -> Self {
        let packages = || workspace.packages.iter().map(|package| &package.folder);
        let manifests = packages().flat_map(|it| [it.join("Cargo.toml"), it.join("Cargo.lock")]);
        let modules = sources.iter().flat_map(|source| &source.files).map(|it| it.to_path_buf());
        let tools = packages().flat_map(|package| TOOLS_FOLDERS.map(|it| package.join(it)));
        let foreign_folders = tools.chain(inventory.repositories.iter().cloned()).collect();
        Self { workspace, layout, code: modules.chain(manifests).collect(), foreign_folders }
    }

    pub fn is_code(&self, file: &Path) -> bool {
        self.code.contains(file)
    }

    /// `below` is its path from its data folder.
    pub fn is_foreign(&self, file: &Path, below: &Path) -> bool {
        let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        self.is_code(file)
            || below.iter().any(|name| name.as_encoded_bytes().starts_with(b"."))
            || TOOLS_ENDINGS.iter().any(|ending| name.ends_with(ending))
            || name.split(['.', '-', '_']).next().is_some_and(|word| NOTICES.contains(&word))
            || file.ancestors().any(|folder| self.foreign_folders.contains(folder))
    }

    /// By `keep` or by `exclude`. Such a file may need others.
    pub fn is_kept(&self, file: &Path) -> bool {
        let by_keep = self.workspace.keep.iter().any(|(start, glob)| {
            let relative = paths::relative(start, file);
            relative.ancestors().enumerate().any(|(up, path)| glob.matches(path, up > 0))
        });
        by_keep || self.layout.suites_around(file).any(|suite| suite.excludes(file))
    }
}
