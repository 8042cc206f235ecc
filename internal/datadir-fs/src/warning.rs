//! Warnings about tests that pass but probably have a bug. They are not errors, because a user may
//! already have tests that rely on passing in these situations.
//!
//! To add a warning, add it to [`Warning`], to [`Warning::ALL`] and to `docs/warnings.md`. Emit a
//! warning about a test from one of the runtime's `observers`, and a warning about an update from
//! `update/warnings.rs` in `datadir-golden`.

use crate::error::{Error, Result};
use crate::message::Message;
use crate::{message, report};

/// A kind of warning. `docs/warnings.md` describes each one in detail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Warning {
    /// A test modified a checked-in input.
    ChangedInput,
    /// An input is a Git LFS pointer instead of the file itself.
    LfsPointer,
    /// Requesting a copy again discarded the test's edits, or returned a second copy without them.
    LostEdit,
    /// A `#[should_panic]` test without `expected` passed only because a file is missing.
    PanicOnMiss,
    /// An `xfail` case has no usable golden file, so it would still fail after its bug is fixed.
    EndlessXfail,
    /// An update stores the absolute path of the package or of the run directory.
    AbsolutePath,
    /// Git ignores a new golden file or recording.
    IgnoredByGit,
    /// A path that was passed to `redact` selects nothing in the output that an update stores.
    UnmatchedRedact,
    /// A golden file is being updated in CI.
    UpdateInCi,
}

impl Warning {
    /// Every kind of warning.
    pub const ALL: [Self; 9] = [
        Self::ChangedInput,
        Self::LfsPointer,
        Self::LostEdit,
        Self::PanicOnMiss,
        Self::EndlessXfail,
        Self::AbsolutePath,
        Self::IgnoredByGit,
        Self::UnmatchedRedact,
        Self::UpdateInCi,
    ];

    /// Returns the name that appears in the message, and that `DATADIR_ALLOW` accepts.
    pub fn name(self) -> &'static str {
        match self {
            Self::ChangedInput => "changed-input",
            Self::LfsPointer => "lfs-pointer",
            Self::LostEdit => "lost-edit",
            Self::PanicOnMiss => "panic-on-miss",
            Self::EndlessXfail => "endless-xfail",
            Self::AbsolutePath => "absolute-path",
            Self::IgnoredByGit => "ignored-by-git",
            Self::UnmatchedRedact => "unmatched-redact",
            Self::UpdateInCi => "update-in-ci",
        }
    }
}

/// The effect of `DATADIR_STRICT` and `DATADIR_ALLOW` on warnings.
#[derive(Debug)]
pub struct WarningPolicy {
    /// Whether warnings are errors.
    pub is_strict: bool,
    /// The warnings that are turned off.
    pub allowed: Vec<Warning>,
}

impl WarningPolicy {
    /// Returns whether the warning is turned off, in which case nothing needs to check for it.
    pub fn allows(&self, warning: Warning) -> bool {
        self.allowed.contains(&warning)
    }

    /// Prints the warning, or returns it as an error if warnings are strict. Does nothing if the
    /// warning is turned off.
    pub fn emit(&self, warning: Warning, text: &Message) -> Result<()> {
        if self.allows(warning) {
            return Ok(());
        }
        let name = warning.name();
        if self.is_strict {
            return Err(Error::invalid_input(message!(
                "{text} [{name}]\n\
                 note: DATADIR_STRICT makes this warning an error; set DATADIR_ALLOW={name} to \
                 turn it off",
                text
            )));
        }
        // Keep the warning on one line, even if a file name in it contains a newline.
        let line = text.text().replace('\n', "\\n");
        report::notice(&format!("warning: {line} [{name}]"));
        Ok(())
    }
}
