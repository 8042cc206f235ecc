//! `cargo datadir diff`: prints pending changes as a patch.

use std::collections::HashSet;
use std::io::{self, IsTerminal};

use anyhow::Result;

use crate::cli::PathArgs;
use crate::diff::patch::{self, Audience};
use crate::pending::{self, Review};
use crate::state_dir::StateDir;
use crate::terminal;
use crate::workspace::Workspace;

pub fn run(workspace: &Workspace, args: &PathArgs, is_color_forced: bool) -> Result<bool> {
    // If stdout is not a terminal, color is used only with `--color always`, for example for a
    // pager. Environment variables such as `CARGO_TERM_COLOR` cannot turn it on, because CI often
    // sets them, and color would corrupt a saved patch.
    let is_displayed = io::stdout().is_terminal() || is_color_forced;
    let audience = if is_displayed { Audience::Person } else { Audience::Program };
    // Build the whole patch before printing it, so that the lock is not held while a pager is open.
    let text = build_patch(workspace, args, audience)?;
    match audience {
        Audience::Person => terminal::print(&text)?,
        Audience::Program => terminal::print_verbatim(&text)?,
    }
    Ok(true)
}

fn build_patch(workspace: &Workspace, args: &PathArgs, audience: Audience) -> Result<String> {
    let state = StateDir::lock(workspace)?;
    let review = Review::open(workspace, &state)?;
    let all = review.changes();
    let mut text = String::new();
    // A file and a tree that contains it can both be pending, but the file must appear only once.
    let mut seen = HashSet::new();
    for change in pending::select(&all, &args.paths, workspace)? {
        if review.is_already_stored(change)? {
            continue;
        }
        let entry = workspace.show_real(change.entry());
        if let Some(blocker) = review.blocker(change)? {
            terminal::warn(format_args!("{entry} is not included in the diff: {blocker}"));
            continue;
        }
        if let Some(cause) = review.why_stale(change) {
            terminal::warn(format_args!("{entry} is stale: {cause}"));
        }
        for file in review.files(change)? {
            if seen.insert(file.path.clone()) {
                text += &patch::render_file(&file, workspace, audience)?;
            }
        }
    }
    Ok(text)
}
