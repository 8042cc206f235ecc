//! Lists the files on disk, except those that Git ignores and those in Cargo's build directories.
//!
//! Git itself is asked what it ignores, because only Git knows all its settings and which files it
//! tracks. A tracked file is never ignored.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, DirEntry};
use std::path::{Path, PathBuf};

use crate::workspace::Workspace;
use crate::{git, terminal};

#[derive(Default)]
pub struct Inventory {
    /// All regular files and symlinks. Symlinks are never followed.
    pub files: Vec<PathBuf>,
    pub symlinks: HashSet<PathBuf>,
    dirs: HashSet<PathBuf>,
    /// The directories of submodules and other nested repositories, except those that contain a
    /// workspace member.
    pub repositories: HashSet<PathBuf>,
}

impl Inventory {
    /// Lists the whole workspace, and any of the `data` directories that are outside it. The whole
    /// workspace matters because a symlink or a script anywhere can depend on a data file.
    pub fn scan<'a>(workspace: &'a Workspace, data: impl Iterator<Item = &'a Path>) -> Self {
        let outside = data.filter(|dir| !dir.starts_with(&workspace.dir));
        let sorted: BTreeSet<&Path> = workspace.top_level_dirs().chain(outside).collect();
        let mut roots = Vec::from_iter(sorted);
        roots.dedup_by(|inner, outer| inner.starts_with(outer));
        let mut inventory = Self::default();
        for top in roots {
            inventory.walk(top, workspace);
        }
        inventory
    }

    pub fn has_dir(&self, path: &Path) -> bool {
        self.dirs.contains(path)
    }

    fn walk(&mut self, top: &Path, workspace: &Workspace) {
        let mut skipped: HashSet<PathBuf> = workspace.build_dirs.iter().cloned().collect();
        let mut unvisited = vec![top.to_owned()];
        while let Some(dir) = unvisited.pop() {
            // Skip an unreadable directory. Its files are then never reported as unused.
            let Ok(entries) = fs::read_dir(&dir) else { continue };
            let entries: Vec<DirEntry> = entries.flatten().collect();
            let is_repository = entries.iter().any(|entry| entry.file_name() == ".git");
            if is_repository || dir == top {
                skipped.insert(dir.join(".git"));
                skipped.extend(ignored_paths(&dir));
            }
            if is_repository && !workspace.package_dirs().any(|own| own.starts_with(&dir)) {
                self.repositories.insert(dir.clone());
            }
            for entry in entries {
                let path = entry.path();
                match entry.file_type() {
                    _ if skipped.contains(&path) => {}
                    Ok(kind) if kind.is_dir() => unvisited.push(path),
                    Ok(kind) if kind.is_file() => self.files.push(path),
                    Ok(kind) if kind.is_symlink() => {
                        self.symlinks.insert(path.clone());
                        self.files.push(path);
                    }
                    _ => {}
                }
            }
            self.dirs.insert(dir);
        }
    }
}

/// Returns the paths below `dir` that Git ignores. If Git fails, prints a warning and returns none.
fn ignored_paths(dir: &Path) -> Vec<PathBuf> {
    git::ignored_paths(dir).unwrap_or_else(|error| {
        terminal::warn(format_args!(
            "failed to ask Git which files it ignores in {}, so all files there are checked: {error:#}",
            dir.display()
        ));
        Vec::new()
    })
}
