//! What every comparison does with its verdict: pass, fail with a message, or update.

use std::borrow::Cow;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::display::diff::Style;
use super::options::Options;
use super::stored::{Lookup, Stored};
use super::update::change::{Change, Edit, Shape};
use super::update::rules::{self, Proposal};
use super::update::{self, claims};
use crate::context::Test;
use crate::copy::{Existing, NameRules, OnDuplicate, TreeCopy};
use crate::disk::lock::Lock;
use crate::error::{Context, Error, Result, Shown};
use crate::report;

/// One call of an `assert_` method.
pub(super) struct Check<'a> {
    pub stored: Stored<'a>,
    pub options: &'a Options,
    /// Held if the test may update.
    update_lock: Option<Lock>,
}

/// Output that does not pass. Both closures may be costly, and a run mostly needs only one.
pub(super) struct Mismatch<'a> {
    pub shape: Shape,
    pub output: Output<'a>,
    /// How it differs from an entry that exists.
    pub describe: &'a dyn Fn(Style) -> Result<String>,
    pub mend: &'a dyn Fn() -> Result<Mend<'a>>,
}

pub(super) enum Output<'a> {
    Bytes(&'a dyn Fn() -> Cow<'a, [u8]>),
    OnDisk(&'a Path),
}

/// What would make the output pass.
#[derive(Default)]
pub(super) struct Mend<'a> {
    pub edits: Vec<Edit<'a>>,
    /// For the notice.
    pub remark: String,
    /// Set if the output would fail even against a stored copy of itself; it says why.
    pub self_mismatch: Option<String>,
}

impl<'a> Check<'a> {
    pub fn start(test: &'a Test, key: &Path, lookup: Lookup, options: &'a Options) -> Result<Self> {
        let update_lock = rules::is_updating(test).then(|| update::take_turn(test)).transpose()?;
        let stored = Stored::find(test, key, lookup)?;
        test.note_use("golden", stored.key.path(), Some(&stored.path))?;
        Ok(Self { stored, options, update_lock })
    }

    pub fn passes(&self, shape: &Shape) -> Result<()> {
        match self.update_lock {
            Some(_) => claims::add(self.stored.test, &self.stored.path, shape),
            None => Ok(()),
        }
    }

    pub fn differs(&self, mismatch: &Mismatch) -> Result<()> {
        let stored = &self.stored;
        if self.update_lock.is_none() {
            return Err(self.failure(mismatch));
        }
        rules::check_expected_panic(stored, &|| self.failure(mismatch))?;
        let Mend { edits, remark, self_mismatch } = (mismatch.mend)()?;
        let (entry, shape, is_new) =
            (stored.path.clone(), mismatch.shape.clone(), stored.contents.is_none());
        let change = Change { entry, shape, is_new, edits, remark };
        let output = if let Output::OnDisk(path) = mismatch.output { Some(path) } else { None };
        rules::check_update(&Proposal { stored, change: &change, output, self_mismatch })?;
        report::notice(&update::submit(stored, &change)?);
        self.passes(&change.shape)
    }

    fn failure(&self, mismatch: &Mismatch) -> Error {
        let Stored { test, path, .. } = &self.stored;
        let (error, advice) = if self.stored.contents.is_none() {
            let path = test.search().location.show(path);
            (
                self.stored.miss("golden file"),
                format!("to create {path}, run again with DATADIR_UPDATE=1"),
            )
        } else {
            let details = match (mismatch.describe)(Style::of(test.declaration.settings)) {
                Ok(details) => details,
                Err(error) => return error,
            };
            let message = format!(
                "the output differs from {}\n{}",
                path.shown(),
                details.trim_end_matches('\n')
            );
            let caution =
                if self.stored.is_own() { "" } else { " (other tests may share the stored one)" };
            let advice = match test.inputs().contains(path) {
                true => "that is also the test's input, which no update overwrites; if the output should differ from it, give the option `golden`".into(),
                false => format!("to accept it, run again with DATADIR_UPDATE=1{caution}"),
            };
            (Error::new(ErrorKind::InvalidData, message), advice)
        };
        if test.role.expectation.is_known_failure {
            if self.stored.contents.is_none() {
                self.warn_of_endless_failure();
            }
            return error;
        }
        let saved = match self.save(mismatch) {
            Ok(path) => format!("actual output: {}", path.shown()),
            Err(error) => format!("the actual output was not saved: {error}"),
        };
        error.and(&saved).and(&advice)
    }

    /// A known failure with no golden file would still fail once its code is mended. One notice is
    /// enough, as a corpus may have thousands.
    fn warn_of_endless_failure(&self) {
        let Stored { test, path, .. } = &self.stored;
        crate::state::process::ENDLESS_FAILURE.call_once(|| {
            report::notice(&format!(
                "{} is a known failure with no golden file, so it cannot show when it is mended; \
                 no update writes {}, so write it yourself (other such cases are not named)",
                test.full_name(),
                test.search().location.show(path)
            ));
        });
    }

    /// Outside the test's folder, which may be what is compared.
    fn save(&self, mismatch: &Mismatch) -> Result<PathBuf> {
        let test = self.stored.test;
        let folder = test.run()?.new_folder(&format!("{}-actual", test.function))?;
        let dest = folder.join(self.stored.path.file_name().unwrap_or_default());
        match mismatch.output {
            Output::Bytes(bytes) => fs::write(&dest, bytes()).context("write", &dest)?,
            Output::OnDisk(source) => {
                let names = &NameRules {
                    skips: mismatch.shape.skips().cloned().unwrap_or_default(),
                    renames: Vec::new(),
                };
                let existing = Existing::Merge(OnDuplicate::Error);
                TreeCopy { source, dest: &dest, names, surroundings: None, existing }.run()?;
            }
        }
        Ok(dest)
    }
}
