//! What every comparison does with its verdict: pass, fail with a message, or update.

use std::path::PathBuf;
use std::sync::Arc;

use datadir_fs::error::{Error, Result};
use datadir_fs::lock::Lock;
use datadir_fs::message::Message;
use datadir_fs::{message, report};

use crate::failure;
use crate::mismatch::{Actual, Mismatch};
use crate::options::{Call, CompareOptions};
use crate::stored::{Lookup, StoredEntry};
use crate::test::{Mode, Test, Usage};
use crate::update::change::{Action, Change, Edit, Shape};
use crate::update::{self, Proposal, claims};

/// What a `Golden` has been told.
#[derive(Clone)]
pub struct GoldenSpec {
    pub test: Arc<Test>,
    pub key: PathBuf,
    pub lookup: Lookup,
    /// `with_extension` was given `".txt"` for `"txt"`.
    pub has_dotted_extension: bool,
    pub options: CompareOptions,
}

/// One call of an `assert_` method.
pub struct Check<'a> {
    pub stored: StoredEntry<'a>,
    pub options: &'a CompareOptions,
    spec: &'a GoldenSpec,
    /// Held under an update or a review.
    checkout_lock: Option<Lock>,
}

impl GoldenSpec {
    pub fn start(&self, call: Call) -> Result<Check<'_>> {
        self.options.validate(call)?;
        let check = self.lock_and_find()?;
        let stored = &check.stored;
        self.test.runtime.report_use(Usage::Golden, stored.key.path(), &stored.path)?;
        failure::warn_of_wrong_kind(stored, call);
        // A file with two dots in its name that is stored already goes on working.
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
        let checkout_lock = match self.test.settings.mode {
            Mode::Compare => None,
            Mode::Update | Mode::Review { .. } => Some(update::lock_checkout(&self.test)?),
        };
        let stored = StoredEntry::find(&self.test, &self.key, self.lookup)?;
        Ok(Check { stored, options: &self.options, spec: self, checkout_lock })
    }
}

impl Check<'_> {
    /// The stored file's bytes. `None` if it is missing, and that does not stand for empty output.
    pub fn expected_bytes(&self) -> Result<Option<Vec<u8>>> {
        match self.stored.read()? {
            None if self.options.empty_if_missing => Ok(Some(Vec::new())),
            bytes => Ok(bytes),
        }
    }

    /// A known failure's output is wrong, so it is compared as in a plain run.
    pub fn may_update(&self) -> bool {
        let expectation = self.stored.test.runtime.expected_failure();
        self.checkout_lock.is_some()
            && !self.options.read_only
            && !expectation.is_known_failure
            && !expectation.may_be_known_failure
    }

    /// Runs the user's code, which may wait for another comparison. The stored entry may be another
    /// one afterwards.
    pub fn unlocked<T>(&mut self, user_code: impl FnOnce() -> T) -> Result<T> {
        let was_locked = self.checkout_lock.take().is_some();
        let value = user_code();
        if was_locked {
            *self = self.spec.lock_and_find()?;
        }
        Ok(value)
    }

    pub fn passes(&self, shape: &Shape) -> Result<()> {
        if self.checkout_lock.is_none() {
            return Ok(());
        }
        if self.stored.exists() {
            claims::add(&self.stored, &self.stored.path, shape)
        } else {
            claims::add_absence(&self.stored)
        }
    }

    /// Passes, and updates the stored file although it matches. Call this only if `may_update` is
    /// true. If a rule refuses the update, this prints `reason` and the refusal, and still passes.
    #[cfg(feature = "json")]
    pub fn passes_and_updates(&self, correction: update::Correction, reason: &str) -> Result<()> {
        let change = Change {
            entry: self.stored.path.clone(),
            shape: Shape::File,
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
        if let Err(refusal) = update::rules::check_update(&proposal) {
            report::notice(&format!("{reason}: {}", refusal.message().text()));
            return self.passes(&change.shape);
        }
        update::propose(&proposal)
    }

    pub fn differs(&self, mismatch: &Mismatch) -> Result<()> {
        if !self.may_update() {
            return Err(self.failure(mismatch));
        }
        self.leave_expected_panic(mismatch)?;

        let mut correction = (mismatch.correction)()?;
        if self.options.empty_if_missing && correction.is_for_empty_output {
            correction.edits = vec![Edit::whole(self.action_for_empty_output()?)];
            correction.detail.clear();
        }
        let change = Change {
            entry: self.stored.path.clone(),
            shape: mismatch.shape.clone(),
            is_new: !self.stored.exists(),
            edits: correction.edits,
            detail: correction.detail,
        };
        update::propose(&Proposal {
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
        failure::report(&self.stored, self.options, mismatch)
    }

    /// Under `#[should_panic]`, the stored file may be the right answer to a known bug. So a mismatch
    /// that is the expected panic fails as in a plain run.
    fn leave_expected_panic(&self, mismatch: &Mismatch) -> Result<()> {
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

    fn action_for_empty_output(&self) -> Result<Action<'static>> {
        if self.stored.can_be_removed()? {
            Ok(Action::Remove)
        } else {
            Ok(Action::Write { bytes: Vec::new().into(), is_executable: false })
        }
    }
}
