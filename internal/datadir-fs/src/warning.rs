//! Warnings: passes that are doubtful, but that a released program may rely on.
//!
//! A new one goes into [`Warning`], and into the list in `docs/warnings.md`. A test gives one by
//! `Test::warn` or `Test::warn_before_write`.

use crate::error::{Error, Result};
use crate::message::Message;
use crate::{message, report};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Warning {
    ChangedInput,
    LfsPointer,
    LostEdit,
    PanicOnMiss,
    EndlessXfail,
    AbsolutePath,
    IgnoredByGit,
    UnmatchedRedact,
    UpdateInCi,
}

impl Warning {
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
    pub is_strict: bool,
    pub allowed: Vec<Warning>,
}

impl WarningPolicy {
    /// Returns whether the warning is turned off, in which case nothing needs to check for it.
    pub fn allows(&self, warning: Warning) -> bool {
        self.allowed.contains(&warning)
    }

    /// Prints the warning, or returns it as an error if warnings are strict.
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
        // A file name may contain a newline.
        let line = text.text().replace('\n', "\\n");
        report::notice(&format!("warning: {line} [{name}]"));
        Ok(())
    }
}
