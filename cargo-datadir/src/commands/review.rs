//! `cargo datadir review`: runs the tests and asks about each change.

use anyhow::Result;
use datadir_golden::review::{Pending, PendingChange};

use crate::cli::{ReviewArgs, RunArgs};
use crate::interrupt::Interrupts;
use crate::pending::{self, Baseline, ReadingTests, Review};
use crate::prompt::{Answer, Prompt};
use crate::runner::{OnMismatch, Runner};
use crate::state_dir::StateDir;
use crate::terminal::{self, NOTE, SUCCESS, WARNING};
use crate::workspace::Workspace;
use crate::{diff, journal};

pub fn run(workspace: &Workspace, args: &ReviewArgs) -> Result<bool> {
    let state = StateDir::lock(workspace)?;
    let mut passed = true;
    if !args.pending {
        let run = run_tests(workspace, &args.run, &state)?;
        passed = run.passed;
        if !run.ran_a_datadir_test {
            let pending = Pending::count(&state.review_dir(), &workspace.dir)?;
            terminal::note("no test that uses datadir ran, so the pending changes were kept");
            Counts { pending, ..Counts::default() }.print(passed);
            return Ok(passed && pending == 0);
        }
    }

    let mut session = Session::new(workspace, Review::open(workspace, &state)?)?;
    if session.changes.is_empty() && session.counts.accepted == 0 && args.pending {
        pending::report_nothing_pending();
    }
    if terminal::is_interactive() && !session.changes.is_empty() {
        let interrupts = Interrupts::watch()?;
        // Delay Ctrl-C until the summary has been printed.
        interrupts.defer(|| {
            let result = session.ask_about_each(&interrupts);
            session.counts.print(passed);
            result
        })?;
    } else {
        session.show_all()?;
        session.counts.print(passed);
    }
    Ok(passed && session.counts.pending == 0)
}

struct TestRun {
    passed: bool,
    ran_a_datadir_test: bool,
}

/// Runs the tests, and replaces the last review if any of them used datadir. The old pending
/// changes are kept until the tests have finished, so Ctrl-C or a failed build loses nothing.
fn run_tests(workspace: &Workspace, args: &RunArgs, state: &StateDir) -> Result<TestRun> {
    let runner = Runner::new(workspace, args, OnMismatch::SavePending)?;
    let journals = state.temp_dir()?;
    // Hash the sources before the build, so that an edit made while the tests run is detected too.
    let sources = pending::hash_sources(workspace);
    let passed = runner.run(journals.path())?;
    let invocations = journal::read_run(journals.path(), workspace)?;
    if invocations.is_empty() {
        return Ok(TestRun { passed, ran_a_datadir_test: false });
    }
    let changes = Pending::open(journals.path(), &workspace.dir)?.changes();
    let inputs = pending::hash_test_inputs(&changes, &invocations, workspace);
    Baseline::new(sources, inputs, &changes).save(journals.path(), workspace)?;

    let dropped = Pending::count(&state.review_dir(), &workspace.dir)?;
    state.replace_review(journals)?;
    if dropped > 0 {
        let dropped = terminal::count(dropped, "pending change");
        terminal::status("Replaced", format_args!("the last review, discarding {dropped}"));
    }
    Ok(TestRun { passed, ran_a_datadir_test: true })
}

/// One pass through the pending changes.
struct Session<'a> {
    workspace: &'a Workspace,
    review: Review<'a>,
    changes: Vec<PendingChange>,
    readers: ReadingTests,
    counts: Counts,
}

impl<'a> Session<'a> {
    /// Starts a session. Changes that are already stored are accepted right away, because there is
    /// nothing to ask about them.
    fn new(workspace: &'a Workspace, mut review: Review<'a>) -> Result<Self> {
        let mut accepted = 0;
        for change in review.changes() {
            if review.is_already_stored(&change)? && review.accept(&change)? {
                accepted += 1;
            }
        }
        let changes = review.changes();
        let readers = ReadingTests::find(&changes, review.invocations(), workspace);
        let counts = Counts { accepted, rejected: 0, pending: changes.len() };
        Ok(Self { workspace, review, changes, readers, counts })
    }

    fn show_all(&self) -> Result<()> {
        for index in 0..self.changes.len() {
            self.show(index)?;
        }
        if !self.changes.is_empty() {
            terminal::note(
                "all changes were left pending, because the terminal is not interactive",
            );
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
                        self.counts.accepted += 1;
                        self.counts.pending -= 1;
                    }
                }
                Answer::Reject => {
                    self.review.reject(change)?;
                    self.counts.rejected += 1;
                    self.counts.pending -= 1;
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
        let position = format!("{SUCCESS}[{}/{}]{SUCCESS:#}", index + 1, self.changes.len());
        let mut text = format!("\n{position} {entry} ({verb}, from {})\n", change.test());
        text += &diff::screen::render_entry(change.entry(), &files)?;

        // Print the notes last, so that they are still on the screen after a long diff.
        if let Some(reader) = self.readers.of(change) {
            text += &format!(
                "{NOTE}note{NOTE:#}: {reader} also uses {entry} as an input, and ran without this \
                 change\n{NOTE}help{NOTE:#}: run `cargo datadir review` again after accepting it\n"
            );
        }
        if let Some(blocker) = self.review.blocker(change)? {
            text += &format!("{WARNING}cannot be stored{WARNING:#}: {blocker}\n");
        } else if let Some(cause) = self.review.why_stale(change) {
            text += &format!(
                "{WARNING}stale{WARNING:#}: {cause}, so the test may no longer produce this output\n"
            );
        }
        terminal::print(&text)
    }
}

#[derive(Default)]
struct Counts {
    accepted: usize,
    rejected: usize,
    pending: usize,
}

impl Counts {
    fn print(&self, tests_passed: bool) {
        let Self { accepted, rejected, pending } = self;
        let summary = format!("{accepted} accepted, {rejected} rejected, {pending} pending");
        terminal::status("Summary", summary);
        if *pending > 0 {
            terminal::help(
                "run `cargo datadir accept` to store the pending changes, or \
                 `cargo datadir review --pending` to go through them",
            );
        }
        if !tests_passed {
            terminal::warn("a test failed, so there may be more changes than were shown");
        }
    }
}
