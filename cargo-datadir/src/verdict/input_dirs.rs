//! Finds the files that code can reach from the directory of another file, by listing that
//! directory or running a program in it.
//!
//! A file is unknown if it is in or below the directory of an input, unless that directory is a
//! search directory. For example, a test that requests `site/index.md` may read anything in `site`.
//! A file is also unknown if it is in or below the directory of a used or unknown manifest, such as
//! `package.json`. The `Cargo.toml` of a workspace member does not count.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::exempt_files::ExemptFiles;
use super::layout::DataLayout;
use super::test::Test;
use crate::workspace::Workspace;

/// The file names of manifests. A tool that is given a manifest may read anything in the manifest's
/// directory, even if that is a search directory.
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

/// Maps the directory of each input or manifest to that file.
pub struct InputDirs<'a>(HashMap<&'a Path, &'a Path>);

impl<'a> InputDirs<'a> {
    /// Collects the directories. `needed` holds the files that are used or unknown so far.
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
            // An input without a key is a case or a whole search directory. Its parent does not
            // count, because that also contains the data of other cases or tests.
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
        Some(format!("it may be reached from the directory of {}", workspace.show(sibling)))
    }
}
