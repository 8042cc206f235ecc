//! Files of a project whose manifest is needed. A tool that is given `app/Cargo.toml` reads `app/src` too.

use std::collections::HashMap;
use std::path::Path;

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

/// The manifests among the needed files, by their folders.
pub struct Projects<'a>(HashMap<&'a Path, &'a Path>);

impl<'a> Projects<'a> {
    pub fn among(needed: impl Iterator<Item = &'a Path>) -> Self {
        let is_manifest = |file: &&Path| {
            file.file_name().is_some_and(|it| MANIFESTS.iter().any(|name| it == *name))
        };
        Self(needed.filter(is_manifest).filter_map(|file| Some((file.parent()?, file))).collect())
    }

    pub fn manifest_of(&self, file: &Path) -> Option<&'a Path> {
        file.ancestors().find_map(|folder| self.0.get(folder)).copied()
    }
}
