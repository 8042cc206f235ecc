//! `cargo datadir review`

use anyhow::Result;
use datadir_runtime::__private::tool::PendingChange;

use super::changes::Changes;
use super::readers::Readers;
use crate::runner::Runner;
use crate::state::State;
use crate::terminal::{self, DOUBTFUL, GOOD};
use crate::workspace::Workspace;
use crate::{cli, journal};

enum Answer {
    Accept,
    Reject,
    Skip,
    Quit,
}

pub fn run(workspace: &Workspace, run: &cli::Run) -> Result<bool> {
    let runner = Runner::new(workspace, run)?;
    let state = State::lock(workspace)?;
    // What was pending stays until this run has ended, so Ctrl-C or a failed build loses nothing.
    let journals = state.scratch()?;
    let passed = runner.run(journals.path(), "review")?;
    let invocations = journal::read_run(journals.path(), workspace)?;
    state.replace_review(journals)?;

    let changes = Changes::open(workspace, &state)?;
    let all = changes.pending.changes();
    let readers = Readers::find(&all, &invocations, workspace);
    let (mut accepted, mut rejected) = (0, 0);
    for (change, number) in all.iter().zip(1..) {
        let heading = format!("{GOOD}[{number}/{}]{GOOD:#}", all.len());
        terminal::print(&format!("\n{heading} {}", describe(&changes, change, &readers)?))?;
        match if terminal::is_interactive() { ask()? } else { Answer::Skip } {
            Answer::Accept => accepted += usize::from(changes.accept(change)?),
            Answer::Reject => {
                changes.reject(change)?;
                rejected += 1;
            }
            Answer::Skip => {}
            Answer::Quit => break,
        }
    }
    let pending = all.len() - accepted - rejected;
    let hint = if pending > 0 { "; `cargo datadir accept` stores them" } else { "" };
    let summary = format!("{accepted} accepted, {rejected} rejected, {pending} pending{hint}");
    terminal::status("Summary", summary);
    if !passed {
        terminal::warn("a test failed, so there may be more changes than these");
    }
    Ok(passed && pending == 0)
}

fn describe(changes: &Changes, change: &PendingChange, readers: &Readers) -> Result<String> {
    let (entry, test) = (changes.show(change), change.test());
    let verb = if change.is_new() { "new" } else { "changed" };
    let diff = changes.pending.diff(change, terminal::stdout_has_color())?;
    let mut text = format!("{entry} ({verb}, from {test})\n{}\n", diff.trim_end_matches('\n'));
    if let Some(reader) = readers.of(change) {
        text += &format!(
            "{DOUBTFUL}note{DOUBTFUL:#}: {reader} also asks for {entry}, and did not see this \
             change: review again after accepting it\n"
        );
    }
    Ok(text)
}

fn ask() -> Result<Answer> {
    loop {
        match terminal::ask("[a]ccept, [r]eject, [s]kip or [q]uit? ")?.as_deref() {
            Some("a" | "accept") => return Ok(Answer::Accept),
            Some("r" | "reject") => return Ok(Answer::Reject),
            Some("s" | "skip") => return Ok(Answer::Skip),
            Some("q" | "quit") | None => return Ok(Answer::Quit),
            Some(_) => {}
        }
    }
}
