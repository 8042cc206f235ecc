//! `cargo datadir clean`

use std::path::Path;

use anyhow::Result;
use datadir_runtime::__tool::{self as tool, Freed, show_size};

use crate::state::State;
use crate::workspace::Workspace;
use crate::{config, terminal};

pub fn run(workspace: &Workspace) -> Result<bool> {
    config::adopt(&["DATADIR_BASETEMP", "DATADIR_CACHE_DIR", "TMPDIR"], &workspace.folder)?;
    let state = State::lock(workspace)?;
    let packages: Vec<_> = workspace.package_folders().map(Path::to_owned).collect();
    let Freed { runs, cache } =
        tool::clean(&workspace.folder, &packages, &workspace.build_folders)?;
    let pending = tool::size_of(&state.review()).unwrap_or(0);
    state.remove_review()?;
    let summary = format!(
        "{}: {} of runs, {} of cache, {} of pending changes",
        show_size(runs + cache + pending),
        show_size(runs),
        show_size(cache),
        show_size(pending),
    );
    terminal::status("Removed", summary);
    Ok(true)
}
