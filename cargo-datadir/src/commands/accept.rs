//! `cargo datadir accept`: stores pending changes.

use anyhow::Result;

use crate::cli::AcceptArgs;
use crate::interrupt::Interrupts;
use crate::pending::{self, Review};
use crate::state_dir::StateDir;
use crate::terminal;
use crate::workspace::Workspace;

pub fn run(workspace: &Workspace, args: &AcceptArgs) -> Result<bool> {
    let state = StateDir::lock(workspace)?;
    let mut review = Review::open(workspace, &state)?;
    let all = review.changes();
    let mut chosen = pending::select(&all, &args.selection.paths, workspace)?;
    // Storing a golden file that another test reads makes that test's change stale. Store such
    // files first, so that the result does not depend on which path sorts first.
    chosen.sort_by_cached_key(|change| !review.affects_an_input(change));

    let interrupts = Interrupts::watch()?;
    let mut accepted = 0;
    let mut stale = 0;
    for change in chosen {
        if !args.force
            && let Some(cause) = review.why_stale(change)
            && !review.is_already_stored(change)?
        {
            let entry = workspace.show_real(change.entry());
            terminal::warn(format_args!("{entry} is stale: {cause}"));
            stale += 1;
        } else if interrupts.defer(|| review.accept(change))? {
            accepted += 1;
        }
    }
    if stale > 0 {
        terminal::note(
            "stale changes were not stored, because the tests may no longer produce them",
        );
        terminal::help("run `cargo datadir review` again, or pass `--force` to store them anyway");
    }
    let pending = all.len() - accepted;
    terminal::status("Summary", format_args!("{accepted} accepted, {pending} pending"));
    Ok(pending == 0)
}
