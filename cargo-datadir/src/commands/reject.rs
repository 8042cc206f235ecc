//! `cargo datadir reject`

use anyhow::Result;
use datadir_runtime::__tool::Pending;

use crate::cli::PathArgs;
use crate::state::State;
use crate::workspace::Workspace;
use crate::{pending, terminal};

pub fn run(workspace: &Workspace, args: &PathArgs) -> Result<bool> {
    let state = State::lock(workspace)?;
    let stored_aside = Pending::open(&state.review(), &workspace.folder)?;
    let all = stored_aside.changes();
    let chosen = pending::select(&all, &args.paths, workspace)?;
    for change in &chosen {
        stored_aside.reject(change)?;
        terminal::status("Rejected", workspace.show_real(change.entry()));
    }
    let rejected = chosen.len();
    let pending = all.len() - rejected;
    terminal::status("Summary", format_args!("{rejected} rejected, {pending} pending"));
    Ok(pending == 0)
}
