//! Finds the tests that use a pending entry as an input. They read the version in the checkout, so
//! they must run again after the change is accepted.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use datadir_fs::paths;
use datadir_golden::review::PendingChange;
use datadir_runtime::__tool as tool;

use crate::journal::Invocation;
use crate::workspace::Workspace;

/// Maps each pending entry that is also an input to the name of one test that reads it.
pub struct ReadingTests(HashMap<PathBuf, String>);

impl ReadingTests {
    pub fn find(
        changes: &[PendingChange],
        invocations: &[Invocation],
        workspace: &Workspace,
    ) -> Self {
        let mut entries = HashSet::new();
        let mut at_or_below: HashMap<&Path, Vec<&Path>> = HashMap::new();
        let mut names_in_new_paths = HashSet::new();
        for change in changes {
            let entry = change.entry();
            entries.insert(entry);
            for path in entry.ancestors() {
                at_or_below.entry(path).or_default().push(entry);
            }
            if change.is_new() {
                names_in_new_paths.extend(entry.iter());
            }
        }
        let mut readers = HashMap::new();
        for invocation in invocations {
            let goldens: HashSet<_> =
                invocation.goldens().map(|used| paths::resolve_parent(&used.path)).collect();
            for path in requested_paths(invocation, &names_in_new_paths, workspace) {
                let path = paths::resolve(&path);
                let mut entries_read: Vec<&Path> =
                    path.ancestors().filter_map(|above| entries.get(above)).copied().collect();
                if let Some(below) = at_or_below.get_mut(path.as_path()) {
                    // A test's own golden file does not count, even if it is in a directory that
                    // the test uses as an input.
                    entries_read.extend(below.extract_if(.., |entry| !goldens.contains(*entry)));
                }
                for entry in entries_read {
                    readers.entry(entry.to_owned()).or_insert_with(|| invocation.name());
                }
            }
        }
        Self(readers)
    }

    pub fn of(&self, change: &PendingChange) -> Option<&str> {
        self.0.get(change.entry()).map(String::as_str)
    }
}

/// Returns a test's inputs, and the paths where it looked for a key without finding it. A new entry
/// at such a path would change the result of that lookup.
///
/// `names_in_new_paths` holds every component of the new entries' paths. It is used to skip the
/// keys that cannot match any of them.
fn requested_paths(
    invocation: &Invocation,
    names_in_new_paths: &HashSet<&OsStr>,
    workspace: &Workspace,
) -> Vec<PathBuf> {
    let paths_for = |key: &Path| -> Vec<PathBuf> {
        let may_be_new = key.iter().next().is_some_and(|name| names_in_new_paths.contains(name));
        if !may_be_new {
            return Vec::new();
        }
        search_order(invocation, workspace).iter().map(|dir| dir.join(key)).collect()
    };
    let mut requested = Vec::new();
    // An input that is not in the checkout is a new recording. Skip it, because the test has
    // already read the pending version.
    for input in invocation.inputs().filter(|input| input.path.exists()) {
        requested.push(input.path.clone());
        requested.extend(paths_for(&input.key).into_iter().take_while(|path| *path != input.path));
    }
    for key in &invocation.misses {
        requested.extend(paths_for(key));
    }
    requested
}

fn search_order(invocation: &Invocation, workspace: &Workspace) -> Vec<PathBuf> {
    let Invocation { site, function, case, .. } = invocation;
    let package = &workspace.packages[site.package].dir;
    let file = paths::relative(package, &site.file);
    let root = site.root.as_deref();
    let mut order =
        tool::search_dirs(package, &file, &site.module_path, function, root, None).search;
    if let Some(case) = case {
        order.insert(0, if case.is_dir() { case.clone() } else { case.with_file_name("") });
    }
    order
}
