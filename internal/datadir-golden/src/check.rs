//! Handles the result of a comparison, by passing, failing with a message, or updating the golden
//! file.

use std::path::PathBuf;
use std::sync::Arc;

use datadir_fs::error::{Error, Result};
use datadir_fs::lock::Lock;
use datadir_fs::message::Message;
use datadir_fs::{message, report};

use crate::failure;
use crate::mismatch::{Actual, Mismatch};
use crate::options::{Assertion, CompareOptions};
use crate::stored::{LookupKind, StoredEntry};
use crate::test_info::{Mode, TestInfo, Usage};
use crate::update::change::{Action, Change, Edit, EntryKind};
use crate::update::{self, Proposal, claims};

/// The test, key and options of a `Golden`.
#[derive(Clone)]
pub struct GoldenSpec {
    pub test: Arc<TestInfo>,
    pub key: PathBuf,
    pub lookup: LookupKind,
    /// Whether `with_extension` was called with a leading dot, such as `".txt"` instead of `"txt"`.
    pub has_dotted_extension: bool,
    pub options: CompareOptions,
}

/// The state of one call to an `assert_` method.
pub struct Check<'a> {
    pub stored: StoredEntry<'a>,
    pub options: &'a CompareOptions,
    spec: &'a GoldenSpec,
    /// The lock on the workspace, which is held only during an update or a review.
    workspace_lock: Option<Lock>,
}

impl GoldenSpec {
    /// Starts a comparison by validating the options and looking up the golden file.
    pub fn start(&self, assertion: Assertion) -> Result<Check<'_>> {
        self.options.validate(assertion)?;
        let check = self.lock_and_find()?;
        let stored = &check.stored;
        self.test.runtime.report_use(Usage::Golden, stored.key.path(), &stored.path)?;
        failure::warn_if_known_failure_has_wrong_kind(stored, assertion);
        // `with_extension(".txt")` names the file `a..txt`. Accept it if it exists, but never
        // create it.
        if self.has_dotted_extension && !stored.exists() {
            return Err(Error::usage(message!(
                "there is no golden file {key}, and datadir does not create a file name with two \
                 dots in a row\n\
                 hint: remove the leading dot from the argument of `with_extension`",
                key = Message::key(&self.key),
            )));
        }
        Ok(check)
    }

    fn lock_and_find(&self) -> Result<Check<'_>> {
        let workspace_lock = match self.test.settings.mode {
            Mode::Compare => None,
            Mode::Update | Mode::Review { .. } => Some(update::lock_workspace_of(&self.test)?),
        };
        let stored = StoredEntry::find(&self.test, &self.key, self.lookup)?;
        Ok(Check { stored, options: &self.options, spec: self, workspace_lock })
    }
}

impl Check<'_> {
    /// Reads the golden file. If it is missing, returns `None`, or an empty `Vec` if
    /// `empty_if_missing` is set.
    pub fn expected_bytes(&self) -> Result<Option<Vec<u8>>> {
        match self.stored.read()? {
            None if self.options.empty_if_missing => Ok(Some(Vec::new())),
            bytes => Ok(bytes),
        }
    }

    /// Returns whether this comparison may update the golden file. An `xfail` case never may,
    /// because its output is known to be wrong.
    pub fn may_update(&self) -> bool {
        let expectation = self.stored.test.runtime.expected_failure();
        self.workspace_lock.is_some()
            && !self.options.read_only
            && !expectation.is_known_failure
            && !expectation.may_be_known_failure
    }

    /// Runs `user_code` without the lock on the workspace, because that code may wait for another
    /// comparison that needs the lock. If the lock was held, it is then retaken and the key is
    /// looked up again, so `self.stored` may change.
    pub fn unlocked<T>(&mut self, user_code: impl FnOnce() -> T) -> Result<T> {
        let was_locked = self.workspace_lock.take().is_some();
        let value = user_code();
        if was_locked {
            *self = self.spec.lock_and_find()?;
        }
        Ok(value)
    }

    /// Handles a match. During an update or a review, this claims the entry, so that later tests in
    /// the run cannot change it.
    pub fn passes(&self, kind: &EntryKind) -> Result<()> {
        if self.workspace_lock.is_none() {
            return Ok(());
        }
        if self.stored.exists() {
            claims::add(&self.stored, &self.stored.path, kind)
        } else {
            claims::add_absence(&self.stored)
        }
    }

    /// Passes, and updates the golden file even though it matches, to remove a value that `redact`
    /// hides. Call this only if `may_update` is true. If one of the update rules refuses the change
    /// or returns an error, this prints `reason` and the error, and still passes.
    #[cfg(feature = "json")]
    pub fn passes_and_updates(&self, correction: update::Correction, reason: &str) -> Result<()> {
        let change = Change {
            entry: self.stored.path.clone(),
            kind: EntryKind::File,
            is_new: false,
            edits: correction.edits,
            detail: correction.detail,
        };
        let proposal = Proposal {
            stored: &self.stored,
            change: &change,
            output: None,
            self_mismatch: None,
            unmatched_redactions: correction.unmatched_redactions,
        };
        if let Err(error) = update::rules::check_update(&proposal) {
            report::notice(&format!("{reason}: {}", error.message().text()));
            return self.passes(&change.kind);
        }
        update::check_and_submit(&proposal)
    }

    /// Handles a mismatch, by updating the golden file if that is allowed, and otherwise by
    /// returning the failure.
    pub fn differs(&self, mismatch: &Mismatch) -> Result<()> {
        if !self.may_update() {
            return Err(self.failure(mismatch));
        }
        self.fail_if_expected_panic(mismatch)?;

        let mut correction = (mismatch.correction)()?;
        if self.options.empty_if_missing && correction.is_for_empty_output {
            correction.edits = vec![Edit::whole(self.action_for_empty_output()?)];
            correction.detail.clear();
        }
        let change = Change {
            entry: self.stored.path.clone(),
            kind: mismatch.kind.clone(),
            is_new: !self.stored.exists(),
            edits: correction.edits,
            detail: correction.detail,
        };
        update::check_and_submit(&Proposal {
            stored: &self.stored,
            change: &change,
            output: match mismatch.actual {
                Actual::OnDisk(path) => Some(path),
                Actual::Bytes(_) => None,
            },
            self_mismatch: correction.self_mismatch,
            unmatched_redactions: correction.unmatched_redactions,
        })
    }

    fn failure(&self, mismatch: &Mismatch) -> Error {
        failure::to_error(&self.stored, self.options, mismatch)
    }

    /// Returns an error, which skips the update, if `#[should_panic]` expects this mismatch.
    ///
    /// The golden file of such a test may contain the correct output for a known bug, so an update
    /// must not overwrite it.
    fn fail_if_expected_panic(&self, mismatch: &Mismatch) -> Result<()> {
        let test = self.stored.test;
        let Some(expected) = test.runtime.expected_failure().panic else { return Ok(()) };
        let failure = self.failure(mismatch);
        if !expected.is_empty() && !failure.mentions(expected) {
            return Ok(());
        }
        report::notice(&format!(
            "not updating {}: the mismatch is the panic that {} expects\n\
             hint: to store its output, remove `#[should_panic]`",
            self.stored.path.display(),
            test.full_name
        ));
        Err(failure)
    }

    /// Returns how to store empty output with `empty_if_missing`: by removing the file if that is
    /// safe, and otherwise by emptying it.
    fn action_for_empty_output(&self) -> Result<Action<'static>> {
        if self.stored.can_be_removed()? {
            Ok(Action::Remove)
        } else {
            Ok(Action::Write { bytes: Vec::new().into(), is_executable: false })
        }
    }
}
