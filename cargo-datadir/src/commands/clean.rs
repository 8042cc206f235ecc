//! `cargo datadir clean`: removes the temporary directories of finished test runs, the cache and
//! the pending changes.

use std::path::Path;

use anyhow::Result;
use datadir_fs::report::format_size;
use datadir_runtime::__tool as tool;
use datadir_runtime::__tool::Freed;

use crate::state_dir::StateDir;
use crate::workspace::Workspace;
use crate::{cargo_config, terminal};

pub fn run(workspace: &Workspace) -> Result<bool> {
    cargo_config::export_env_vars(
        &["DATADIR_BASETEMP", "DATADIR_CACHE_DIR", "TMPDIR"],
        &workspace.dir,
    )?;
    let state = StateDir::lock(workspace)?;
    let packages: Vec<_> = workspace.package_dirs().map(Path::to_owned).collect();
    let Freed { runs, cache } = tool::clean(&workspace.dir, &packages, &workspace.build_dirs)?;
    let pending = datadir_fs::size::size_of(&state.review_dir()).unwrap_or(0);
    state.remove_review()?;
    let summary = format!(
        "{}: {} of runs, {} of cache, {} of review data",
        format_size(runs + cache + pending),
        format_size(runs),
        format_size(cache),
        format_size(pending),
    );
    terminal::status("Removed", summary);
    Ok(true)
}
