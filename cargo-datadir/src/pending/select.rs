//! The pending changes that the paths on a command line name.

use std::collections::HashSet;
use std::path::{self, Path, PathBuf};

use anyhow::{Result, bail};
use datadir_runtime::__tool::{self as tool, PendingChange};

use crate::terminal;
use crate::workspace::Workspace;

pub const NOTHING_PENDING: &str = "nothing is pending: run `cargo datadir review` first";

/// Those at or below the paths, or all if there is no path. A path with none is an error.
pub fn select<'c>(
    changes: &'c [PendingChange],
    paths: &[PathBuf],
    workspace: &Workspace,
) -> Result<Vec<&'c PendingChange>> {
    if paths.is_empty() {
        if changes.is_empty() {
            terminal::note(NOTHING_PENDING);
        }
        return Ok(changes.iter().collect());
    }
    let with_changes: HashSet<&Path> =
        changes.iter().flat_map(|change| change.entry().ancestors()).collect();
    let mut wanted = HashSet::new();
    for given in paths {
        let mut meanings = meanings(given, workspace)?.into_iter();
        let Some(path) = meanings.find(|path| with_changes.contains(path.as_path())) else {
            let advice = match changes.first() {
                Some(first) => {
                    format!("give a path such as {}", workspace.show_real(first.entry()))
                }
                None => "run `cargo datadir review` first".to_owned(),
            };
            bail!("no change is pending at or below {}; {advice}", given.display());
        };
        wanted.insert(path);
    }
    let is_wanted =
        |change: &&PendingChange| change.entry().ancestors().any(|path| wanted.contains(path));
    Ok(changes.iter().filter(is_wanted).collect())
}

/// From the working directory, and then from the workspace's top, as `review` prints it. Each as the
/// entry itself, and then as what it links to.
fn meanings(given: &Path, workspace: &Workspace) -> Result<Vec<PathBuf>> {
    let mut meanings = Vec::new();
    for absolute in [path::absolute(given)?, workspace.folder.join(given)] {
        meanings.push(tool::resolve_parent(&absolute));
        meanings.push(tool::resolve(&absolute));
    }
    Ok(meanings)
}
