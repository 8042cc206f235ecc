//! Files that code can reach by changing a part of a name, such as its extension.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::inventory::Inventory;
use super::layout::{DataLayout, DirKind};
use super::suite::Case;
use super::test::Test;

/// For each folder, some stems, each with a file that has it.
type ByDir<'a, Stem> = HashMap<PathBuf, HashMap<&'a Stem, &'a Path>>;

#[derive(Default)]
pub struct StemIndex<'a> {
    /// Those that a name starts with, up to its first dot.
    whole: ByDir<'a, [u8]>,
    /// Those that may stand among other words, as `add` does in `add_input.json`.
    partial: ByDir<'a, str>,
}

impl<'a> StemIndex<'a> {
    /// `named` are the files that a string may name. After `"ui/*.rs"`, trybuild reads `ui/a.stderr` too.
    pub fn new(tests: &'a [Test], named: &[&'a Path], inventory: &Inventory) -> Self {
        let mut stems = Self::default();
        for file in named {
            stems.add_beside(file, file);
        }
        for test in tests {
            for input in test.inputs() {
                stems.add_beside(&input.path, &input.path);
            }
            let mut dirs = Vec::new();
            // An unfinished test may make a key from its case's name, and find it in any folder.
            if test.unfinished_reason.is_some() {
                dirs.extend(test.search_dirs().filter(|dir| inventory.has_dir(dir)));
            }
            dirs.extend(test.golden.as_deref());
            for case in test.suites.iter().flat_map(|suite| &suite.cases) {
                stems.add_case_beside(&case.path, case);
                for dir in &dirs {
                    stems.add_case_beside(&dir.join(&case.relative), case);
                }
            }
        }
        stems
    }

    fn add_beside(&mut self, entry: &Path, original: &'a Path) {
        let stems = self.whole.entry(dir_of(entry)).or_default();
        stems.entry(stem(original)).or_insert(original);
    }

    fn add_case_beside(&mut self, entry: &Path, case: &'a Case) {
        self.add_beside(entry, &case.path);
        for stem in &case.partial_stems {
            self.partial.entry(dir_of(entry)).or_default().entry(stem).or_insert(&case.path);
        }
    }

    /// The case or input whose stem it has. With `a.in`, all of the folder `a.expected` counts too.
    pub fn file_with_same_stem(&self, file: &Path, layout: &DataLayout) -> Option<&'a Path> {
        file.ancestors()
            .take_while(|entry| layout.kind_of(entry) == DirKind::Ordinary)
            .find_map(|entry| self.by_whole_stem(entry).or_else(|| self.by_partial_stem(entry)))
    }

    fn by_whole_stem(&self, entry: &Path) -> Option<&'a Path> {
        self.whole.get(entry.parent()?)?.get(stem(entry)).copied()
    }

    fn by_partial_stem(&self, entry: &Path) -> Option<&'a Path> {
        let stems = self.partial.get(entry.parent()?)?;
        let name = entry.file_name()?.to_string_lossy();
        let bounds = word_bounds(&name);
        for (index, &start) in bounds.iter().enumerate() {
            for &end in &bounds[index + 1..] {
                if let Some(case) = stems.get(&name[start..end]) {
                    return Some(case);
                }
            }
        }
        None
    }
}

fn dir_of(entry: &Path) -> PathBuf {
    entry.parent().unwrap_or(entry).to_owned()
}

/// Its name up to the first dot, so that `a.in.txt` and `a.out.txt` have the same.
fn stem(path: &Path) -> &[u8] {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.split(|&byte| byte == b'.').next().unwrap_or(name)
}

/// The offsets at which a word may start or end, as in `add_out`, `addOut` and `out1`.
fn word_bounds(name: &str) -> Vec<usize> {
    let mut bounds = vec![0];
    for (before, (offset, after)) in name.chars().zip(name.char_indices().skip(1)) {
        let is_in_number = before.is_numeric() && after.is_numeric();
        let is_in_word = before.is_alphabetic() && after.is_lowercase();
        if !is_in_number && !is_in_word {
            bounds.push(offset);
        }
    }
    bounds.push(name.len());
    bounds
}
