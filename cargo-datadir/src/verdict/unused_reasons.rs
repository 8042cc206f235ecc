//! Explains why a file is unused.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use datadir_common::journal::UseKind;

use super::layout::DataLayout;
use super::test::Test;
use crate::workspace::Workspace;

pub struct UnusedReasons<'a> {
    workspace: &'a Workspace,
    layout: &'a DataLayout<'a>,
    /// The directories that contain a used file, at any depth.
    in_use: &'a HashSet<&'a Path>,
    /// Maps each path that a lookup could have matched to the path that it actually matched. For
    /// example, it maps `tests/data/a.txt` to `tests/cli/a.txt`.
    shadowed: HashMap<PathBuf, &'a Path>,
    /// The directories of `each` options, and the `golden` directories of the same tests.
    suite_dirs: HashSet<&'a Path>,
}

impl<'a> UnusedReasons<'a> {
    pub fn new(
        unused: &[&Path],
        workspace: &'a Workspace,
        layout: &'a DataLayout,
        tests: &'a [Test],
        in_use: &'a HashSet<&Path>,
    ) -> Self {
        let mut suite_dirs: HashSet<&Path> = layout.suites().map(|suite| suite.dir()).collect();
        for test in tests.iter().filter(|test| !test.suites.is_empty()) {
            suite_dirs.extend(test.golden.as_deref());
        }
        Self { workspace, layout, in_use, shadowed: shadowed_entries(unused, tests), suite_dirs }
    }

    pub fn reason(&self, file: &Path) -> String {
        if let Some(first) = file.ancestors().find_map(|entry| self.shadowed.get(entry)) {
            return format!("it is shadowed by {}", self.workspace.show(first));
        }
        let data_dir = self.layout.data_dir_of(file);
        if data_dir.is_some_and(|dir| self.suite_dirs.contains(dir)) {
            return "no case requests it".into();
        }
        let top = file.ancestors().skip(1).find(|dir| dir.parent() == data_dir);
        if let Some(top) = top
            && !self.in_use.contains(top)
            && let Some(name) = top.file_name()
        {
            return format!(
                "no test is named `{}`, and nothing in that directory is used",
                name.display()
            );
        }
        "no test requests it".into()
    }
}

fn shadowed_entries<'a>(unused: &[&Path], tests: &'a [Test]) -> HashMap<PathBuf, &'a Path> {
    let names: HashSet<_> = unused.iter().flat_map(|file| file.iter()).collect();
    let mut shadowed = HashMap::new();
    for test in tests {
        for used in test.uses() {
            if !used.key.file_name().is_some_and(|name| names.contains(name)) {
                continue;
            }
            let uses_golden_dirs = used.kind == UseKind::Golden && test.golden.is_some();
            let dirs = if uses_golden_dirs { &test.dirs.golden } else { &test.dirs.search };
            for dir in dirs {
                shadowed.entry(dir.join(&used.key)).or_insert(used.path.as_path());
            }
        }
    }
    shadowed
}
