//! Files that code can reach by changing an extension.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::inventory::Inventory;
use super::layout::{FolderKind, Layout};
use super::test::Test;
use crate::journal::Purpose;

/// For each folder, the stems that count in it, each with a file that has it.
#[derive(Default)]
pub struct Stems<'a>(HashMap<PathBuf, HashMap<&'a [u8], &'a Path>>);

impl<'a> Stems<'a> {
    /// `named` are the files that a string may name. After `"ui/*.rs"`, trybuild reads `ui/a.stderr` too.
    pub fn new(tests: &'a [Test], named: &[&'a Path], inventory: &Inventory) -> Self {
        let mut stems = Self::default();
        named.iter().for_each(|file| stems.add_beside(file, file));
        for test in tests {
            let uses = test.invocations.iter().flat_map(|invocation| &invocation.uses);
            for input in uses.filter(|used| used.purpose == Purpose::Input) {
                stems.add_beside(&input.path, &input.path);
            }
            // An unfinished test may make a key from its case's name, and find it in any folder.
            let folders = test.search_folders().filter(|it| inventory.folders.contains(*it));
            let folders: Vec<_> = folders.filter(|_| test.doubt.is_some()).collect();
            for case in test.suites.iter().flat_map(|suite| &suite.cases) {
                stems.add_beside(&case.path, &case.path);
                for folder in folders.iter().copied().chain(test.golden.as_deref()) {
                    stems.add_beside(&folder.join(&case.relative), &case.path);
                }
            }
        }
        stems
    }

    fn add_beside(&mut self, entry: &Path, original: &'a Path) {
        let folder = entry.parent().unwrap_or(entry).to_owned();
        self.0.entry(folder).or_default().entry(stem(original)).or_insert(original);
    }

    /// The case or input whose stem it has. With `a.in`, all of the folder `a.expected` counts too.
    pub fn namesake_of(&self, file: &Path, layout: &Layout) -> Option<&'a Path> {
        let is_ordinary = |entry: &&Path| matches!(layout.kind_of(entry), FolderKind::Ordinary);
        let mut entries = file.ancestors().take_while(is_ordinary);
        entries.find_map(|entry| self.0.get(entry.parent()?)?.get(stem(entry)).copied())
    }
}

/// Its name up to the first dot, so that `a.in.txt` and `a.out.txt` have the same.
pub fn stem(path: &Path) -> &[u8] {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.split(|&byte| byte == b'.').next().unwrap_or(name)
}
