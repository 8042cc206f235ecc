//! The tests that asked for a pending entry as an input. They saw the checkout, and not the change.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use datadir_common::paths;
use datadir_runtime::__private::tool::{self, PendingChange};

use crate::journal::{Invocation, Purpose};
use crate::workspace::Workspace;

/// For each such entry, one of those tests.
pub struct Readers<'a>(HashMap<&'a Path, &'a Invocation>);

impl<'a> Readers<'a> {
    pub fn find(
        changes: &'a [PendingChange],
        invocations: &'a [Invocation],
        workspace: &Workspace,
    ) -> Self {
        let entries: HashSet<&Path> = changes.iter().map(PendingChange::entry).collect();
        let mut at_or_below: HashMap<&Path, Vec<&Path>> = HashMap::new();
        for &entry in &entries {
            entry.ancestors().for_each(|path| at_or_below.entry(path).or_default().push(entry));
        }
        let new = changes.iter().filter(|change| change.is_new());
        let new_names: HashSet<&OsStr> = new.flat_map(PendingChange::entry).collect();
        let mut readers = HashMap::new();
        for invocation in invocations.iter().filter(|_| !entries.is_empty()) {
            let goldens = invocation.uses.iter().filter(|used| used.purpose == Purpose::Golden);
            let goldens: HashSet<_> =
                goldens.map(|used| tool::resolve_parent(&used.path)).collect();
            for path in asked_for(invocation, &new_names, workspace) {
                let path = tool::resolve(&path);
                let mut seen: Vec<&Path> =
                    path.ancestors().flat_map(|it| entries.get(it)).copied().collect();
                // A test's own golden file may lie in a folder that the test was given.
                if let Some(below) = at_or_below.get_mut(&*path) {
                    seen.extend(below.extract_if(.., |entry| !goldens.contains(*entry)));
                }
                for entry in seen {
                    readers.entry(entry).or_insert(invocation);
                }
            }
        }
        Self(readers)
    }

    pub fn of(&self, change: &PendingChange) -> Option<String> {
        let reader = self.0.get(change.entry())?;
        Some(format!("{}::{}", reader.site.module_path, reader.function))
    }
}

/// Its inputs, and the places where it looked in vain for a key that a new entry may answer.
fn asked_for(
    invocation: &Invocation,
    new_names: &HashSet<&OsStr>,
    workspace: &Workspace,
) -> Vec<PathBuf> {
    // An input that is not in the checkout is a new recording, which the test did see.
    let inputs =
        invocation.uses.iter().filter(|it| it.purpose == Purpose::Input && it.path.exists());
    let mut asked: Vec<PathBuf> = inputs.clone().map(|used| used.path.clone()).collect();
    let found = inputs.map(|used| (&used.key, Some(&used.path)));
    for (key, found) in found.chain(invocation.misses.iter().map(|key| (key, None))) {
        if key.iter().next().is_some_and(|name| new_names.contains(name)) {
            let places = search_order(invocation, workspace).into_iter().map(|it| it.join(key));
            asked.extend(places.take_while(|place| Some(place) != found));
        }
    }
    asked
}

fn search_order(invocation: &Invocation, workspace: &Workspace) -> Vec<PathBuf> {
    let Invocation { site, function, case, .. } = invocation;
    let package = &workspace.packages[site.package].folder;
    let file = paths::relative(package, &site.file);
    let folders =
        tool::folders(package, &file, &site.module_path, function, site.root.as_deref(), None);
    let of_case =
        case.iter().map(|it| if it.is_dir() { it.clone() } else { it.with_file_name("") });
    of_case.chain(folders.search).collect()
}
