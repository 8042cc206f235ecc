//! The data folders, and what each is for.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::suite::Suite;
use super::test::Test;
use crate::workspace::Workspace;

pub struct Layout<'a> {
    /// Where keys are looked for whatever the case, and the folders of the option `golden`.
    searched: HashSet<&'a Path>,
    roots: HashSet<&'a Path>,
    own: HashSet<&'a Path>,
    suites: HashMap<&'a Path, Vec<&'a Suite>>,
    /// For each package, every folder where one of its tests looks for keys.
    pub key_folders: Vec<HashSet<PathBuf>>,
    /// Every folder where keys or cases are looked for, and all the folders above those.
    searched_and_above: HashSet<PathBuf>,
    /// The packages' folders and their parents.
    packages_and_above: HashSet<&'a Path>,
}

/// How much a folder holds, which decides whether a string with its name protects all its files.
#[derive(Clone, Copy, PartialEq)]
pub enum FolderKind {
    Ordinary,
    /// Keys are looked for in it, or below it.
    Searched,
    /// It is a package's folder, or above one.
    Package,
}

impl<'a> Layout<'a> {
    pub fn new(workspace: &'a Workspace, tests: &'a [Test]) -> Self {
        let mut layout = Self {
            searched: HashSet::new(),
            roots: HashSet::new(),
            own: HashSet::new(),
            suites: HashMap::new(),
            key_folders: vec![HashSet::new(); workspace.packages.len()],
            searched_and_above: HashSet::new(),
            packages_and_above: workspace.package_folders().flat_map(Path::ancestors).collect(),
        };
        for test in tests.iter().filter(|test| test.reads_data()) {
            layout.searched.extend(test.search_folders().chain(test.golden.as_deref()));
            layout.roots.extend(test.folders.roots.iter().map(PathBuf::as_path));
            layout.own.extend(test.folders.own.iter().map(PathBuf::as_path));
            let folders = test.search_folders().map(Path::to_owned).chain(test.case_folders());
            layout.key_folders[test.package].extend(folders);
            for suite in &test.suites {
                let known = layout.suites.entry(suite.folder()).or_default();
                if !known.iter().any(|&other| std::ptr::eq(other, &**suite)) {
                    known.push(suite);
                }
            }
        }
        let key_folders = layout.key_folders.iter().flatten().map(PathBuf::as_path);
        for folder in key_folders.chain(layout.suites.keys().copied()) {
            for parent in folder.ancestors() {
                if !layout.searched_and_above.insert(parent.to_owned()) {
                    break;
                }
            }
        }
        layout
    }

    pub fn data_folders(&self) -> impl Iterator<Item = &'a Path> {
        self.searched.iter().chain(self.suites.keys()).copied()
    }

    /// The nearest that holds it.
    pub fn data_folder_of<'f>(&self, file: &'f Path) -> Option<&'f Path> {
        let mut parents = file.ancestors().skip(1);
        parents.find(|folder| self.is_searched(folder) || self.is_suite_folder(folder))
    }

    pub fn suites(&self) -> impl Iterator<Item = &'a Suite> {
        self.suites.values().flatten().copied()
    }

    /// Those whose folder holds it.
    pub fn suites_around(&self, file: &Path) -> impl Iterator<Item = &'a Suite> {
        file.ancestors().filter_map(|folder| self.suites.get(folder)).flatten().copied()
    }

    pub fn kind_of(&self, folder: &Path) -> FolderKind {
        if self.packages_and_above.contains(folder) {
            FolderKind::Package
        } else if self.searched_and_above.contains(folder) {
            FolderKind::Searched
        } else {
            FolderKind::Ordinary
        }
    }

    /// Whether keys are looked for in it, whatever the case.
    pub fn is_searched(&self, folder: &Path) -> bool {
        self.searched.contains(folder)
    }

    pub fn is_suite_folder(&self, folder: &Path) -> bool {
        self.suites.contains_key(folder)
    }

    pub fn is_below_a_root(&self, file: &Path) -> bool {
        file.ancestors().any(|folder| self.roots.contains(folder))
    }

    /// Whether it is below a folder that is named after a test.
    pub fn is_in_an_own_folder(&self, file: &Path) -> bool {
        file.ancestors().any(|folder| self.own.contains(folder))
    }
}
