//! `cargo datadir reject`: discards pending changes.

use anyhow::Result;
use datadir_golden::review::Pending;

use crate::cli::PathArgs;
use crate::state_dir::StateDir;
use crate::workspace::Workspace;
use crate::{pending, terminal};

pub fn run(workspace: &Workspace, args: &PathArgs) -> Result<bool> {
    let state = StateDir::lock(workspace)?;
    let store = Pending::open(&state.review_dir(), &workspace.dir)?;
    let all = store.changes();
    let chosen = pending::select(&all, &args.paths, workspace)?;
    for change in &chosen {
        store.discard(change)?;
        terminal::status("Rejected", workspace.show_real(change.entry()));
    }
    let rejected = chosen.len();
    let pending = all.len() - rejected;
    terminal::status("Summary", format_args!("{rejected} rejected, {pending} pending"));
    Ok(pending == 0)
}
