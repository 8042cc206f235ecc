//! The files on disk, without those that Git ignores.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use crate::workspace::Workspace;

#[derive(Default)]
pub struct Inventory {
    /// With the links, which are never followed.
    pub files: Vec<PathBuf>,
    pub links: HashSet<PathBuf>,
    folders: HashSet<PathBuf>,
    /// Submodules and other repositories inside this one.
    pub repositories: HashSet<PathBuf>,
}

impl Inventory {
    /// The whole workspace, since a link or a script anywhere can need a data file, and any of the
    /// data folders that lie outside it.
    pub fn take<'a>(workspace: &'a Workspace, data: impl Iterator<Item = &'a Path>) -> Self {
        let outside = data.filter(|folder| !folder.starts_with(&workspace.folder));
        let sorted: BTreeSet<&Path> = workspace.top_folders().chain(outside).collect();
        let mut tops = Vec::from_iter(sorted);
        tops.dedup_by(|inner, outer| inner.starts_with(outer));
        let mut inventory = Self::default();
        for top in tops {
            inventory.walk(top, workspace);
        }
        inventory
    }

    pub fn has_folder(&self, path: &Path) -> bool {
        self.folders.contains(path)
    }

    fn walk(&mut self, top: &Path, workspace: &Workspace) {
        let build_folders = workspace.build_folders.clone();
        let is_wanted = move |entry: &DirEntry| {
            let is_in_git = entry.path().parent().is_some_and(|parent| parent.ends_with(".git"));
            !is_in_git && !build_folders.iter().any(|folder| folder == entry.path())
        };
        let mut walk = WalkBuilder::new(top);
        walk.hidden(false).ignore(false).filter_entry(is_wanted);
        // A folder that cannot be read has no files to call unused, so an error can be passed over.
        for entry in walk.build().flatten() {
            let Some(kind) = entry.file_type() else { continue };
            let path = entry.into_path();
            if path.ends_with(".git") {
                let folder = path.with_file_name("");
                if !workspace.package_folders().any(|package| package.starts_with(&folder)) {
                    self.repositories.insert(folder);
                }
            } else if kind.is_dir() {
                self.folders.insert(path);
            } else if kind.is_symlink() {
                self.links.insert(path.clone());
                self.files.push(path);
            } else if kind.is_file() {
                self.files.push(path);
            }
        }
    }
}
