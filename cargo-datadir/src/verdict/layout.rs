//! The data folders, and whether what lies in one is clearly test data.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::suite::Suite;
use super::test::Test;
use crate::workspace::Workspace;

pub struct Layout<'a> {
    workspace: &'a Workspace,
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
#[derive(Clone, Copy)]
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
            workspace,
            searched: HashSet::new(),
            roots: HashSet::new(),
            own: HashSet::new(),
            suites: HashMap::new(),
            key_folders: vec![HashSet::new(); workspace.packages.len()],
            searched_and_above: HashSet::new(),
            packages_and_above: workspace
                .packages
                .iter()
                .flat_map(|it| it.folder.ancestors())
                .collect(),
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
        parents.find(|folder| self.searched.contains(folder) || self.suites.contains_key(folder))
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

    /// For each folder of an `each`, the extensions of its cases and of the used files in it.
    pub fn asked_extensions<'f>(&self, used: &[&'f Path]) -> Extensions<'f>
    where
        'a: 'f,
    {
        let cases = self.suites().flat_map(|suite| &suite.cases).filter(|case| !case.is_folder);
        let mut asked = HashSet::new();
        for file in cases.map(|case| case.path.as_path()).chain(used.iter().copied()) {
            let folders = file.ancestors().filter(|folder| self.suites.contains_key(folder));
            asked.extend(folders.map(|folder| (folder, file.extension())));
        }
        asked
    }

    /// Why the file may be something other than this workspace's test data.
    pub fn unclear(&self, file: &Path, asked: &Extensions) -> Option<&'static str> {
        let is_below = |folders: &HashSet<&Path>| file.ancestors().any(|it| folders.contains(it));
        let packages = || self.workspace.packages.iter().map(|package| &package.folder);
        let folder = self.data_folder_of(file)?;
        let is_in_src = |src: &Path| {
            src.ends_with("src") && packages().any(|package| src.parent() == Some(package))
        };
        if !packages().chain([&self.workspace.folder]).any(|top| file.starts_with(top)) {
            Some("it is outside the workspace, where others may use it")
        } else if file.ancestors().any(is_in_src) && !is_below(&self.own) {
            Some("it is below src, and in no test's own folder")
        } else if self.packages_and_above.contains(folder) {
            Some("its data folder holds a whole package")
        } else if self.searched.contains(folder) || is_below(&self.roots) {
            None
        } else {
            let is_asked = asked.contains(&(folder, file.extension()));
            (!is_asked).then_some("no case of the `each` around it asks for such an extension")
        }
    }
}

pub type Extensions<'f> = HashSet<(&'f Path, Option<&'f OsStr>)>;
