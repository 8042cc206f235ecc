//! Why a file is unused.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::layout::Layout;
use super::test::Test;
use crate::journal::Purpose;
use crate::workspace::Workspace;

pub struct Causes<'a> {
    workspace: &'a Workspace,
    layout: &'a Layout<'a>,
    /// The folders that have a used file somewhere below them.
    in_use: &'a HashSet<&'a Path>,
    /// Entries that a key would have found, each with the one that it found first.
    shadowed: HashMap<PathBuf, &'a Path>,
    /// The folders of `each`, and those of the option `golden` beside it.
    of_cases: HashSet<&'a Path>,
}

impl<'a> Causes<'a> {
    pub fn new(
        unused: &[&Path],
        workspace: &'a Workspace,
        layout: &'a Layout,
        tests: &'a [Test],
        in_use: &'a HashSet<&Path>,
    ) -> Self {
        let names: HashSet<_> = unused.iter().flat_map(|file| file.iter()).collect();
        let mut shadowed = HashMap::new();
        for test in tests {
            let uses = test.invocations.iter().flat_map(|invocation| &invocation.uses);
            for used in uses.filter(|it| it.key.file_name().is_some_and(|it| names.contains(it))) {
                let has_own_order = used.purpose == Purpose::Golden && test.golden.is_some();
                let folders =
                    if has_own_order { &test.folders.golden } else { &test.folders.search };
                for folder in folders {
                    shadowed.entry(folder.join(&used.key)).or_insert(used.path.as_path());
                }
            }
        }
        let goldens =
            tests.iter().filter(|it| !it.suites.is_empty()).flat_map(|it| it.golden.as_deref());
        let of_cases = layout.suites().map(|suite| suite.folder()).chain(goldens).collect();
        Self { workspace, layout, in_use, shadowed, of_cases }
    }

    pub fn of(&self, file: &Path) -> String {
        if let Some(first) = file.ancestors().find_map(|entry| self.shadowed.get(entry)) {
            return format!("it is shadowed by {}", self.workspace.show(first));
        }
        let data_folder = self.layout.data_folder_of(file);
        let is_among_cases = data_folder.is_some_and(|folder| self.of_cases.contains(folder));
        let top = file.ancestors().skip(1).find(|folder| folder.parent() == data_folder);
        match top.filter(|top| !self.in_use.contains(top)).and_then(Path::file_name) {
            _ if is_among_cases => "no case asks for it".into(),
            Some(name) => format!("no test is named `{}`, and none asks for it", name.display()),
            None => "no test asks for it".into(),
        }
    }
}
