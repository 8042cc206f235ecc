//! `cargo datadir clean`

use std::env;

use anyhow::Result;
use datadir_runtime::__private::tool::{self, Freed, show_size};

use crate::state::State;
use crate::workspace::Workspace;
use crate::{config, terminal};

pub fn run(workspace: &Workspace) -> Result<bool> {
    adopt_settings(workspace)?;
    let state = State::lock(workspace)?;
    let packages: Vec<_> = workspace.packages.iter().map(|it| it.folder.clone()).collect();
    let Freed { runs, cache } =
        tool::clean(&workspace.folder, &packages, &workspace.build_folders)?;
    let pending = tool::size_of(&state.review()).unwrap_or(0);
    state.remove_review()?;
    let [total, runs, cache, pending] =
        [runs + cache + pending, runs, cache, pending].map(show_size);
    terminal::status(
        "Removed",
        format_args!("{total}: {runs} of runs, {cache} of cache, {pending} of pending changes"),
    );
    Ok(true)
}

/// So that the runtime looks for runs and the cache where the tests put them.
#[allow(unsafe_code)]
fn adopt_settings(workspace: &Workspace) -> Result<()> {
    for name in ["DATADIR_BASETEMP", "DATADIR_CACHE_DIR", "TMPDIR"] {
        if let Some(path) = config::variable(name, &workspace.folder)? {
            // SAFETY: this command has started no thread that could read the environment.
            unsafe { env::set_var(name, path) };
        }
    }
    Ok(())
}
