//! Warnings: passes that are doubtful, but that a released program may rely on.
//!
//! A new one goes into [`Warning`], and into the list in `docs/warnings.md`. A test gives one by
//! `Test::warn` or `Test::warn_before_write`.

use crate::error::{Error, Result};
use crate::message::{Message, message};
use crate::report;
use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Warning {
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

/// What `DATADIR_STRICT` and `DATADIR_ALLOW` make of a warning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Level {
    Allow,
    Warn,
    Deny,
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

    pub fn level(self, settings: &Settings) -> Level {
        if settings.allowed.contains(&self) {
            Level::Allow
        } else if settings.is_strict {
            Level::Deny
        } else {
            Level::Warn
        }
    }
}

/// Prints the warning, or under `DATADIR_STRICT` returns it as an error.
pub(crate) fn give(settings: &Settings, warning: Warning, text: &Message) -> Result<()> {
    let name = warning.name();
    match warning.level(settings) {
        Level::Allow => Ok(()),
        Level::Warn => {
            // A file's name may hold a newline.
            let line = text.text().replace('\n', "\\n");
            report::notice(&format!("warning: {line} [{name}]"));
            Ok(())
        }
        Level::Deny => Err(Error::refusal(message!(
            "{text} [{name}]\nDATADIR_STRICT makes this warning an error; DATADIR_ALLOW={name} turns it off",
            text
        ))),
    }
}
