//! The pending changes from the last review. The rules for storing a change are in
//! `datadir-golden`, because `DATADIR_UPDATE` follows them too.
//!
//! A change's *entry* is the golden file, golden tree or recording that it applies to.

mod baseline;
mod reading_tests;
mod select;
mod stale;

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::Result;
pub use baseline::{Baseline, hash_sources};
use datadir_fs::paths;
use datadir_golden::review::{Accepted, FileChange, Pending, PendingChange, WarningChecks};
use datadir_runtime::__tool as tool;
pub use reading_tests::ReadingTests;
pub use select::{report_nothing_pending, select};
use stale::Staleness;
pub use stale::hash_test_inputs;

use crate::journal::{self, Invocation};
use crate::state_dir::StateDir;
use crate::workspace::Workspace;
use crate::{cargo_config, terminal};

/// The last review: its pending changes, and what is needed to decide whether they can be stored.
pub struct Review<'a> {
    workspace: &'a Workspace,
    pending: Pending,
    invocations: Vec<Invocation>,
    staleness: Staleness,
    /// The entries that must not be stored because their paths may be wrong. See
    /// [`misplaced_entries`].
    misplaced: HashSet<PathBuf>,
    /// The state needed for warnings, which is computed when the first change is accepted.
    checks: Option<WarningChecks>,
}

impl<'a> Review<'a> {
    pub fn open(workspace: &'a Workspace, state: &StateDir) -> Result<Self> {
        cargo_config::export_env_vars(&["DATADIR_STRICT", "DATADIR_ALLOW"], &workspace.dir)?;
        let dir = state.review_dir();
        let pending = Pending::open(&dir, &workspace.dir)?;
        let changes = pending.changes();
        let mut invocations = Vec::new();
        let mut staleness = Staleness::default();
        if !changes.is_empty() {
            invocations = journal::read_run(&dir, workspace)?;
            // Older versions of this command saved no baseline. In that case no change is stale.
            if let Some(baseline) = Baseline::load(&dir, workspace)? {
                staleness = Staleness::find(&baseline, &changes, &invocations, workspace);
            }
        }
        let misplaced = misplaced_entries(&invocations, workspace);
        Ok(Self { workspace, pending, invocations, staleness, misplaced, checks: None })
    }

    /// Returns the changes that are still pending, sorted by path.
    pub fn changes(&self) -> Vec<PendingChange> {
        self.pending.changes()
    }

    pub fn invocations(&self) -> &[Invocation] {
        &self.invocations
    }

    pub fn files(&self, change: &PendingChange) -> Result<Vec<FileChange>> {
        Ok(self.pending.files(change)?)
    }

    /// Returns the reason why the test may no longer produce this change, or `None` if it is not
    /// stale.
    pub fn why_stale(&self, change: &PendingChange) -> Option<String> {
        let file = self.staleness.cause(change)?;
        Some(format!("{} has changed since the review", self.workspace.show_real(file)))
    }

    /// Returns `true` if the change's entry is a test's input, contains one or is inside one, so
    /// that storing the change can make others stale.
    pub fn affects_an_input(&self, change: &PendingChange) -> bool {
        self.staleness.affects_an_input(change.entry())
    }

    /// Returns `true` if the checkout already has the change, so that accepting it writes nothing.
    pub fn is_already_stored(&self, change: &PendingChange) -> Result<bool> {
        Ok(!self.misplaced.contains(change.entry()) && self.pending.is_already_stored(change)?)
    }

    /// Returns the reason why storing the change could overwrite a file that the review did not
    /// see, if there is one. `--force` does not override this.
    pub fn blocker(&self, change: &PendingChange) -> Result<Option<&'static str>> {
        Ok(if self.misplaced.contains(change.entry()) {
            Some(
                "it may belong to a member outside the workspace root, whose datadir-runtime \
                 is too old to record that\n\
                 help: update datadir-runtime, then run `cargo datadir review` again",
            )
        } else if self.pending.entry_has_changed(change)? {
            Some("it has changed since the review\nhelp: run `cargo datadir review` again")
        } else {
            None
        })
    }

    /// Stores the change, even if it is stale, and returns `true`. If it cannot be stored, prints a
    /// warning, leaves it pending and returns `false`.
    pub fn accept(&mut self, change: &PendingChange) -> Result<bool> {
        let entry = self.workspace.show_real(change.entry());
        if let Some(blocker) = self.blocker(change)? {
            terminal::warn(format_args!("{entry} was not stored: {blocker}"));
            return Ok(false);
        }
        let files = self.files(change)?;
        let checks = match &mut self.checks {
            Some(checks) => checks,
            none => none.insert(self.pending.checks(tool::warning_policy()?)?),
        };
        let new_backup_dir = || tool::new_temp_dir(&self.workspace.dir, "accepted-old");
        match self.pending.accept(change, checks, &new_backup_dir) {
            Ok(accepted) => report(&entry, &accepted),
            Err(error) => {
                terminal::warn(format_args!("{entry} was not stored: {error}"));
                return Ok(false);
            }
        }
        // Storing a recording does not make other changes stale, because the tests already read the
        // pending recording during the review.
        if !change.is_recording() {
            for file in files {
                self.staleness.note_stored(&file.path);
            }
        }
        Ok(true)
    }

    pub fn reject(&self, change: &PendingChange) -> Result<()> {
        Ok(self.pending.discard(change)?)
    }
}

fn report(entry: &str, accepted: &Accepted) {
    let mut line = format!("{entry}{}", accepted.detail);
    if accepted.was_already_stored {
        line += " (already stored)";
    }
    if accepted.is_removed {
        line += " (removed)";
    }
    if accepted.was_symlink {
        line += " (it was a symlink; its target is unchanged)";
    }
    if let Some(backup) = &accepted.backup {
        line += &format!("; the old version is saved as {}", backup.display());
    }
    terminal::status("Accepted", line);
    if let Some(git_note) = &accepted.git_note {
        terminal::note(git_note);
    }
}

/// Returns the paths that an older runtime may have wrongly recorded as a pending change's entry.
///
/// For a member outside the workspace root, an older runtime records paths relative to that member.
/// A change to `../member/tests/a.txt` then looks like a change to the workspace's own
/// `tests/a.txt`, which is an unrelated file.
fn misplaced_entries(invocations: &[Invocation], workspace: &Workspace) -> HashSet<PathBuf> {
    let mut misplaced = HashSet::new();
    for invocation in invocations {
        let assumed = &invocation.site.assumed_workspace;
        if *assumed == workspace.dir {
            continue;
        }
        let assumed = paths::resolve(assumed);
        for used in &invocation.uses {
            let real = paths::resolve_parent(&used.path);
            let as_described = paths::relative(&assumed, &real);
            misplaced.insert(paths::normalize(&workspace.real_dir.join(as_described)));
        }
    }
    misplaced
}
