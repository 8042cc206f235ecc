//! The files that are known to be used. These are:
//!
//! - inputs, golden files, and files that `DataDir::contains` found;
//! - everything in a directory that was returned to a test;
//! - the target of any symlink, and the symlinks that lead to a used file;
//! - the pattern lists that `each` and related options refer to with `@file`.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::paths;

use super::inventory::Inventory;
use super::test::Test;
use crate::workspace::Workspace;

pub struct UsedFiles {
    /// The used paths. A directory covers everything below it.
    entries: HashSet<PathBuf>,
    /// The used paths that are not in the inventory, in lowercase. They are compared without regard
    /// to case, because on Windows and macOS the key `Input.txt` finds `input.txt`.
    case_insensitive: HashSet<PathBuf>,
    /// The used files that are not in the inventory, usually because Git ignores them. They get no
    /// verdict, but may mention files that do.
    pub not_in_inventory: Vec<PathBuf>,
}

impl UsedFiles {
    pub fn new(workspace: &Workspace, tests: &[Test], inventory: &Inventory) -> Self {
        let mut entries = HashSet::new();
        for test in tests {
            entries.extend(test.uses().map(|used| used.path.clone()));
            entries.extend(test.suites.iter().flat_map(|suite| &suite.lists).cloned());
        }
        let files: HashSet<&PathBuf> = inventory.files.iter().collect();
        let is_absent = |path: &&PathBuf| !files.contains(path) && !inventory.has_dir(path);
        let absent: Vec<PathBuf> = entries.iter().filter(is_absent).cloned().collect();

        // A symlink to a directory is used if a used path or a search directory goes through it. Of
        // the used paths, only those in `absent` can do that, because the inventory does not follow
        // symlinks.
        let mut paths: HashSet<&Path> = absent.iter().map(PathBuf::as_path).collect();
        for test in tests {
            paths.extend(test.search_dirs());
            paths.extend(test.cases().map(|case| case.dir()));
        }
        for path in paths {
            entries.extend(symlinks_on(path, inventory));
        }
        for symlink in &inventory.symlinks {
            for target in targets_of(symlink, workspace) {
                // Symlinks on the way to the target are needed too, such as `v2` in `current ->
                // v2/app.toml`.
                entries.extend(symlinks_on(&target, inventory));
                entries.insert(target);
            }
        }
        let case_insensitive = absent.iter().map(|path| lower_case(path)).collect();
        let not_in_inventory = absent.into_iter().filter(|path| path.is_file()).collect();
        Self { entries, case_insensitive, not_in_inventory }
    }

    pub fn covers(&self, file: &Path) -> bool {
        file.ancestors().any(|entry| self.entries.contains(entry))
            || lower_case(file).ancestors().any(|entry| self.case_insensitive.contains(entry))
    }
}

fn symlinks_on(path: &Path, inventory: &Inventory) -> Vec<PathBuf> {
    path.ancestors().filter_map(|step| inventory.symlinks.get(step)).cloned().collect()
}

/// Returns the immediate target of a symlink, and its final target.
fn targets_of(symlink: &Path, workspace: &Workspace) -> Vec<PathBuf> {
    let mut targets = Vec::new();
    if let Ok(text) = fs::read_link(symlink) {
        targets.push(paths::normalize(&symlink.with_file_name("").join(text)));
    }
    if symlink.exists() {
        let from_workspace = paths::relative(&workspace.real_dir, &paths::resolve(symlink));
        targets.push(paths::normalize(&workspace.dir.join(from_workspace)));
    }
    targets
}

fn lower_case(path: &Path) -> PathBuf {
    path.to_string_lossy().to_lowercase().into()
}
