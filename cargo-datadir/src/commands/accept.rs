//! `cargo datadir accept`

use std::collections::HashSet;
use std::path::{self, Path, PathBuf};

use anyhow::{Result, ensure};
use datadir_runtime::__private::tool;

use super::changes::Changes;
use crate::state::State;
use crate::terminal;
use crate::workspace::Workspace;

pub fn run(workspace: &Workspace, paths: &[PathBuf]) -> Result<bool> {
    let state = State::lock(workspace)?;
    let changes = Changes::open(workspace, &state)?;
    let all = changes.pending.changes();
    let with_changes: HashSet<&Path> = all.iter().flat_map(|it| it.entry().ancestors()).collect();
    let mut wanted = HashSet::new();
    for given in paths {
        let absolute = path::absolute(given)?;
        let spellings = [tool::resolve_parent(&absolute), tool::resolve(&absolute)];
        let found = spellings.into_iter().find(|path| with_changes.contains(path.as_path()));
        let example =
            || all.first().map(|it| format!("; give a path such as {}", changes.show(it)));
        ensure!(
            found.is_some(),
            "no change is pending at or below {}{}",
            given.display(),
            example().unwrap_or_default()
        );
        wanted.extend(found);
    }
    let mut accepted = 0;
    for change in &all {
        if paths.is_empty() || change.entry().ancestors().any(|path| wanted.contains(path)) {
            accepted += usize::from(changes.accept(change)?);
        }
    }
    let pending = all.len() - accepted;
    terminal::status("Summary", format_args!("{accepted} accepted, {pending} pending"));
    Ok(pending == 0)
}
