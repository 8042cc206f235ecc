//! Finds the files that code can reach by changing part of another file's name, such as its
//! extension.
//!
//! A file is unknown if it is next to a file with the same stem, like `a.json` next to `a.sql`, and
//! that other file is a case, an input, or a file that a string may name. The part of a case's name
//! that the wildcard matched also counts as a stem. So if `a_in.json` is a case of `*_in.json`,
//! then `a_out.json` is unknown.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::inventory::Inventory;
use super::layout::{DataLayout, DirKind};
use super::suite::Case;
use super::test::Test;

/// Maps each directory to its stems, and each stem to a file that has it.
type ByDir<'a, Stem> = HashMap<PathBuf, HashMap<&'a Stem, &'a Path>>;

#[derive(Default)]
pub struct StemIndex<'a> {
    /// The stems that must match a whole name up to its first dot.
    whole: ByDir<'a, [u8]>,
    /// The stems that can appear among other words in a name, like `add` in `add_input.json`.
    partial: ByDir<'a, str>,
}

impl<'a> StemIndex<'a> {
    /// Indexes the stems of all inputs and cases, and of the `named` files, which a string may
    /// refer to. A named file counts because a tool may read its siblings. For example, given
    /// `"ui/*.rs"`, trybuild reads `ui/a.stderr` as well as `ui/a.rs`.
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
            // An inconclusive test may build a key from its case's name, and find it in any search
            // directory.
            if test.inconclusive_reason.is_some() {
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

    /// Adds the stem of `original` to the directory that contains `entry`.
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

    /// Returns the indexed file that has the same stem as `file`, or as a directory that contains
    /// `file`. For example, `a.in` matches every file in the directory `a.expected`.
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

/// Returns the file name up to its first dot, so that `a.in.txt` and `a.out.txt` have the same
/// stem.
fn stem(path: &Path) -> &[u8] {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.split(|&byte| byte == b'.').next().unwrap_or(name)
}

/// Returns the byte offsets of the word boundaries in a name such as `add_out`, `addOut` or `out1`.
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
