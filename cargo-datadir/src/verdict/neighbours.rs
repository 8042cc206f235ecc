//! Files that code reaches from another's folder, by listing that or by starting a program in it.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::layout::Layout;
use super::test::Test;
use super::unlisted::Unlisted;
use crate::workspace::Workspace;

/// A tool that is given one of these reads its folder, even where that is a search folder.
const MANIFESTS: [&str; 9] = [
    "Cargo.toml",
    "package.json",
    "tsconfig.json",
    "pyproject.toml",
    "go.mod",
    "pom.xml",
    "build.gradle",
    "CMakeLists.txt",
    "Makefile",
];

/// Folders, each with the input or the manifest in it that makes all below it unknown.
pub struct Neighbours<'a>(HashMap<&'a Path, &'a Path>);

impl<'a> Neighbours<'a> {
    /// `needed` are the files that are used or unknown.
    pub fn new(
        tests: &'a [Test],
        needed: impl Iterator<Item = &'a Path>,
        layout: &Layout,
        unlisted: &Unlisted,
    ) -> Self {
        let mut folders = HashMap::new();
        for file in needed {
            let is_manifest = MANIFESTS.iter().any(|name| file.ends_with(name));
            if is_manifest && !unlisted.is_code(file) {
                folders.extend(file.parent().map(|folder| (folder, file)));
            }
        }
        let search_folders: HashSet<&Path> =
            layout.key_folders.iter().flatten().map(PathBuf::as_path).collect();
        for input in tests.iter().flat_map(Test::inputs) {
            // Without a key, it is a case or a whole search folder.
            let has_key = !input.key.as_os_str().is_empty();
            if let Some(folder) = input.path.parent()
                && has_key
                && !search_folders.contains(folder)
            {
                folders.entry(folder).or_insert(&input.path);
            }
        }
        Self(folders)
    }

    pub fn reason(&self, file: &Path, workspace: &Workspace) -> Option<String> {
        let neighbour = file.ancestors().find_map(|folder| self.0.get(folder))?;
        Some(format!("it may be reached from the folder of {}", workspace.show(neighbour)))
    }
}
