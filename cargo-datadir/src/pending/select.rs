//! Selects pending changes by the paths on the command line.

use std::collections::HashSet;
use std::path::{self, Path, PathBuf};

use anyhow::{Result, bail};
use datadir_fs::paths;
use datadir_golden::review::PendingChange;

use crate::terminal;
use crate::workspace::Workspace;

const REVIEW_FIRST: &str = "run `cargo datadir review` first";

pub fn report_nothing_pending() {
    terminal::note("there are no pending changes");
    terminal::help(REVIEW_FIRST);
}

/// Returns the changes at or below `paths`, or all changes if `paths` is empty. A path that selects
/// no change is an error.
pub fn select<'c>(
    changes: &'c [PendingChange],
    paths: &[PathBuf],
    workspace: &Workspace,
) -> Result<Vec<&'c PendingChange>> {
    if paths.is_empty() {
        if changes.is_empty() {
            report_nothing_pending();
        }
        return Ok(changes.iter().collect());
    }
    let with_changes: HashSet<&Path> =
        changes.iter().flat_map(|change| change.entry().ancestors()).collect();
    let entries: HashSet<&Path> = changes.iter().map(PendingChange::entry).collect();
    let mut wanted = HashSet::new();
    for given in paths {
        let from_here = find_real_path(&path::absolute(given)?, &with_changes);
        // If `given` selects nothing from the working directory, try it from the workspace root, so
        // that a path that `review` printed works from anywhere. But if `given` exists in the
        // working directory, that second attempt must match an entry exactly. Otherwise `.` could
        // select the whole workspace by accident.
        let known_from_root = if given.exists() { &entries } else { &with_changes };
        let from_root = || find_real_path(&workspace.dir.join(given), known_from_root);
        let Some(path) = from_here.or_else(from_root) else {
            let advice = match changes.first() {
                Some(first) => {
                    format!("pass a path such as {}", workspace.show_real(first.entry()))
                }
                None => REVIEW_FIRST.to_owned(),
            };
            bail!("no change is pending at or below {}\nhelp: {advice}", given.display());
        };
        wanted.insert(path);
    }
    let is_wanted =
        |change: &&PendingChange| change.entry().ancestors().any(|path| wanted.contains(path));
    Ok(changes.iter().filter(is_wanted).collect())
}

/// Returns the canonical path of `path` if it is in `known`. If `path` is a symlink, this tries the
/// symlink itself first, and then its target.
fn find_real_path(path: &Path, known: &HashSet<&Path>) -> Option<PathBuf> {
    let real_paths = [paths::resolve_parent(path), paths::resolve(path)];
    real_paths.into_iter().find(|real_path| known.contains(real_path.as_path()))
}
