//! `cargo datadir review`

use anyhow::Result;
use datadir_runtime::__tool::{Pending, PendingChange};

use crate::cli::{ReviewArgs, RunArgs};
use crate::interrupt::Interrupts;
use crate::pending::{self, Baseline, Readers, Review};
use crate::prompt::{Answer, Prompt};
use crate::runner::{OnMismatch, Runner};
use crate::state::State;
use crate::terminal::{self, DOUBTFUL, GOOD, NOTE};
use crate::workspace::Workspace;
use crate::{diff, journal};

pub fn run(workspace: &Workspace, args: &ReviewArgs) -> Result<bool> {
    let state = State::lock(workspace)?;
    let mut passed = true;
    if !args.pending {
        let run = run_tests(workspace, &args.run, &state)?;
        passed = run.passed;
        if !run.reached_a_test {
            let pending = Pending::count(&state.review(), &workspace.folder)?;
            terminal::note("no test that uses datadir ran, so what was pending stays");
            Tally { pending, ..Tally::default() }.print(passed);
            return Ok(passed && pending == 0);
        }
    }

    let mut session = Session::new(workspace, Review::open(workspace, &state)?)?;
    if session.changes.is_empty() && session.tally.accepted == 0 && args.pending {
        terminal::note(pending::NOTHING_PENDING);
    }
    if terminal::is_interactive() && !session.changes.is_empty() {
        let interrupts = Interrupts::watch()?;
        // Ctrl-C ends the process only after the summary.
        interrupts.defer(|| {
            let result = session.ask_about_each(&interrupts);
            session.tally.print(passed);
            result
        })?;
    } else {
        session.show_all()?;
        session.tally.print(passed);
    }
    Ok(passed && session.tally.pending == 0)
}

struct TestRun {
    passed: bool,
    reached_a_test: bool,
}

/// What was pending stays until the run has ended, so Ctrl-C or a failed build loses nothing.
fn run_tests(workspace: &Workspace, args: &RunArgs, state: &State) -> Result<TestRun> {
    let runner = Runner::new(workspace, args, OnMismatch::PutAside)?;
    let journals = state.scratch()?;
    // Before the build, so that an edit made while the tests run counts too.
    let sources = pending::hash_sources(workspace);
    let passed = runner.run(journals.path())?;
    let invocations = journal::read_run(journals.path(), workspace)?;
    if invocations.is_empty() {
        return Ok(TestRun { passed, reached_a_test: false });
    }
    let changes = Pending::open(journals.path(), &workspace.folder)?.changes();
    Baseline::new(sources, &changes, &invocations, workspace).save(journals.path(), workspace)?;

    let dropped = Pending::count(&state.review(), &workspace.folder)?;
    state.replace_review(journals)?;
    if dropped > 0 {
        let dropped = terminal::count(dropped, "pending change");
        terminal::status("Replaced", format_args!("the last review, and dropped {dropped}"));
    }
    Ok(TestRun { passed, reached_a_test: true })
}

/// One pass through the pending changes.
struct Session<'a> {
    workspace: &'a Workspace,
    review: Review<'a>,
    changes: Vec<PendingChange>,
    readers: Readers,
    tally: Tally,
}

impl<'a> Session<'a> {
    /// Accepts the changes that are already stored, because there is nothing to ask about them.
    fn new(workspace: &'a Workspace, mut review: Review<'a>) -> Result<Self> {
        let mut accepted = 0;
        for change in review.changes() {
            if review.is_already_stored(&change)? && review.accept(&change)? {
                accepted += 1;
            }
        }
        let changes = review.changes();
        let readers = Readers::find(&changes, review.invocations(), workspace);
        let tally = Tally { accepted, rejected: 0, pending: changes.len() };
        Ok(Self { workspace, review, changes, readers, tally })
    }

    fn show_all(&self) -> Result<()> {
        for index in 0..self.changes.len() {
            self.show(index)?;
        }
        if !self.changes.is_empty() {
            terminal::note("there is no terminal to ask on, so every change is left pending");
        }
        Ok(())
    }

    fn ask_about_each(&mut self, interrupts: &Interrupts) -> Result<()> {
        let mut prompt = Prompt::new(interrupts);
        for (index, change) in self.changes.iter().enumerate() {
            if interrupts.is_interrupted() {
                break;
            }
            terminal::print_rule()?;
            self.show(index)?;
            match prompt.ask()? {
                Answer::Accept => {
                    if self.review.accept(change)? {
                        self.tally.accepted += 1;
                        self.tally.pending -= 1;
                    }
                }
                Answer::Reject => {
                    self.review.reject(change)?;
                    self.tally.rejected += 1;
                    self.tally.pending -= 1;
                }
                Answer::Skip => {}
                Answer::Quit => break,
            }
        }
        Ok(())
    }

    fn show(&self, index: usize) -> Result<()> {
        let change = &self.changes[index];
        let entry = self.workspace.show_real(change.entry());
        let files = self.review.files(change)?;
        let verb = match &files[..] {
            _ if change.is_new() => "new",
            [file] if file.path == change.entry() && file.new.is_none() => "removed",
            _ => "changed",
        };
        let position = format!("{GOOD}[{}/{}]{GOOD:#}", index + 1, self.changes.len());
        let mut text = format!("\n{position} {entry} ({verb}, from {})\n", change.test());
        text += &diff::screen::of_entry(change.entry(), &files)?;

        // These come last, where they are still on the screen after a long diff.
        if let Some(reader) = self.readers.of(change) {
            text += &format!(
                "{NOTE}note{NOTE:#}: {reader} also asks for {entry}, and did not see this change: \
                 review again after accepting it\n"
            );
        }
        if let Some(obstacle) = self.review.obstacle(change)? {
            text += &format!("{DOUBTFUL}cannot be stored{DOUBTFUL:#}: {obstacle}\n");
        } else if let Some(cause) = self.review.why_stale(change) {
            text += &format!(
                "{DOUBTFUL}stale{DOUBTFUL:#}: {cause}, so the test may no longer give this\n"
            );
        }
        terminal::print(&text)
    }
}

#[derive(Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
    pending: usize,
}

impl Tally {
    fn print(&self, tests_passed: bool) {
        let Self { accepted, rejected, pending } = self;
        let summary = format!("{accepted} accepted, {rejected} rejected, {pending} pending");
        terminal::status("Summary", summary);
        if *pending > 0 {
            terminal::note(
                "`cargo datadir accept` stores them; see also `review --pending`, `diff` and `reject`",
            );
        }
        if !tests_passed {
            terminal::warn("a test failed, so there may be more changes than these");
        }
    }
}
