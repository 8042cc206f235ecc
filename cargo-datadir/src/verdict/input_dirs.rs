//! Files that code reaches from another's folder, by listing that or by starting a program in it.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::exempt_files::ExemptFiles;
use super::layout::DataLayout;
use super::test::Test;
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
pub struct InputDirs<'a>(HashMap<&'a Path, &'a Path>);

impl<'a> InputDirs<'a> {
    /// `needed` are the files that are used or unknown.
    pub fn new(
        tests: &'a [Test],
        needed: impl Iterator<Item = &'a Path>,
        layout: &DataLayout,
        exempt: &ExemptFiles,
    ) -> Self {
        let mut dirs = HashMap::new();
        for file in needed {
            let is_manifest = MANIFESTS.iter().any(|name| file.ends_with(name));
            if is_manifest && !exempt.is_code(file) {
                dirs.extend(file.parent().map(|dir| (dir, file)));
            }
        }
        let search_dirs: HashSet<&Path> =
            layout.key_dirs.iter().flatten().map(PathBuf::as_path).collect();
        for input in tests.iter().flat_map(Test::inputs) {
            // Without a key, it is a case or a whole search folder.
            let has_key = !input.key.as_os_str().is_empty();
            if let Some(dir) = input.path.parent()
                && has_key
                && !search_dirs.contains(dir)
            {
                dirs.entry(dir).or_insert(&input.path);
            }
        }
        Self(dirs)
    }

    pub fn reason(&self, file: &Path, workspace: &Workspace) -> Option<String> {
        let sibling = file.ancestors().find_map(|dir| self.0.get(dir))?;
        Some(format!("it may be reached from the folder of {}", workspace.show(sibling)))
    }
}
