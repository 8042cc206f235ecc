//! Builds the message for a failed comparison, which says what differs, where the output is saved,
//! and what to do next.

use std::fs;
use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::incomplete::may_be_lfs_pointer;
use datadir_fs::message;
use datadir_fs::message::Message;
use datadir_fs::warning::Warning;

use crate::conflict_note;
use crate::engine::diff::Style;
use crate::mismatch::{Actual, Mismatch};
use crate::options::{Assertion, CompareOptions};
use crate::stored::{LookupKind, StoredEntry};
use crate::test_info::TempPath;

const REVIEW_HINT: &str =
    "hint: to see each change before it is stored, run `cargo datadir review`";

/// Returns the error for a mismatch. Unless the test is a known failure, this also saves the actual
/// output.
pub fn to_error(stored: &StoredEntry, options: &CompareOptions, mismatch: &Mismatch) -> Error {
    let is_pointer = stored.read_path.as_deref().is_some_and(may_be_lfs_pointer);
    let incomplete = stored.incomplete_checkout();
    let explained = explain(stored, options, mismatch);
    if !stored.exists() && !options.empty_if_missing {
        warn_if_known_failure(stored, "no golden file", "write");
    } else if is_pointer {
        warn_if_known_failure(stored, "a Git LFS pointer for its golden file", "fetch");
    } else if explained.is_err() {
        warn_if_known_failure(stored, "a golden file that cannot be parsed", "fix");
    }

    let (Ok(mut error) | Err(mut error)) = explained;
    if let Some(contents) = &stored.read_path {
        if let Some(note) = conflict_note::note(stored.display_path(&stored.path), contents) {
            error = error.with_line(note);
        }
    }
    if !stored.test.runtime.expected_failure().is_known_failure {
        error = error.with_line(match save_actual_output(stored, mismatch) {
            Ok(path) => message!("actual output: {path}", path),
            Err(cause) => {
                message!("the actual output was not saved: {cause}", cause = cause.message())
            }
        });
        if stored.test.runtime.expected_failure().may_be_known_failure {
            error =
                error.with_line("note: no update is possible until every `xfail` list is valid");
        } else if !options.read_only && !is_pointer && incomplete.is_none() {
            error = error.with_line(update_hints(stored));
        }
    }
    if is_pointer {
        error = error.with_line(
            "hint: the golden file is a Git LFS pointer, not the file itself; fetch it with `git \
             lfs pull`",
        );
    } else if let Some(cause) = incomplete.map(|cause| cause.describe()) {
        // The message for a missing file may already include this hint.
        if !error.message().text().contains(cause.text()) {
            error = error.with_line(message!("hint: {cause}", cause));
        }
    }
    error
}

/// Returns the first part of the failure, which describes the difference. Returns `Err` if the
/// golden file cannot be read or parsed.
fn explain(stored: &StoredEntry, options: &CompareOptions, mismatch: &Mismatch) -> Result<Error> {
    if !stored.exists() && !options.empty_if_missing {
        return Ok(stored.missing_error());
    }
    let details = (mismatch.describe)(style(stored))?;
    if !stored.exists() {
        let meaning = "with `empty_if_missing`, a missing file stands for empty output, \
             but the output is not empty:";
        return Ok(stored.missing_error().with_line(meaning).with_line(details));
    }
    let heading = message!("the output differs from {path}", path = stored.path);
    Ok(Error::new(ErrorKind::InvalidData, heading).with_line(details))
}

/// Chooses whether to color the diff. Both streams must be terminals, because the harness prints a
/// failure to stdout, or to stderr with `--nocapture`.
fn style(stored: &StoredEntry) -> Style {
    let is_terminal = io::stdout().is_terminal() && io::stderr().is_terminal();
    Style { color: is_terminal && !stored.test.settings.no_color }
}

/// Returns the hints on how to accept the output.
fn update_hints(stored: &StoredEntry) -> Message {
    if !stored.exists() {
        let path = stored.display_path(&stored.path);
        return message!(
            "hint: to create {path}, run again with DATADIR_UPDATE=1\n{REVIEW_HINT}",
            path
        );
    }
    if stored.test.runtime.inputs().contains(&stored.path) {
        let other_name = match stored.lookup {
            LookupKind::Case => "name the expected file with `with_extension`",
            LookupKind::Golden | LookupKind::Recording => "use another key",
        };
        let noun = if stored.path.is_dir() { "directory" } else { "file" };
        return message!(
            "note: this {noun} is also the test's input, so an update will not overwrite it\n\
             hint: if the output should differ from the input, set the `golden` option or \
             {other_name}"
        );
    }
    let sharing_note =
        if stored.is_own() { "" } else { " (other tests may share this golden file)" };
    message!(
        "hint: to accept the new output, run again with DATADIR_UPDATE=1{sharing_note}\n\
         {REVIEW_HINT}"
    )
}

/// Warns if a known failure has a directory where it needs a golden file, or the reverse.
///
/// This is separate from [`to_error`], because such a comparison fails before it produces a
/// mismatch.
pub fn warn_if_known_failure_has_wrong_kind(stored: &StoredEntry, assertion: Assertion) {
    if !stored.test.runtime.expected_failure().is_known_failure {
        return;
    }
    match stored.read_path.as_deref().map(Path::is_dir) {
        Some(true) if assertion != Assertion::Tree => {
            warn_if_known_failure(stored, "a directory instead of a golden file", "replace");
        }
        Some(false) if assertion == Assertion::Tree => {
            warn_if_known_failure(stored, "a file instead of a golden tree", "replace");
        }
        _ => {}
    }
}

/// Emits the `endless-xfail` warning if the case is a known failure. Call this if its golden file
/// has a problem that would make the case fail even after the bug is fixed.
fn warn_if_known_failure(stored: &StoredEntry, problem: &str, verb: &str) {
    if stored.test.runtime.expected_failure().is_known_failure {
        let text = message!(
            "the case is a known failure with {problem}, so it would still fail once the bug is \
             fixed; {verb} {path} yourself",
            path = stored.display_path(&stored.path),
        );
        // Under `DATADIR_STRICT`, this marks the test as failed. The mismatch is still reported.
        let _ = stored.test.runtime.warn(Warning::EndlessXfail, text);
    }
}

/// Saves the actual output for the user to inspect, and returns its path. It is not saved in the
/// test's temporary directory, because that may be the directory that is being compared.
fn save_actual_output(stored: &StoredEntry, mismatch: &Mismatch) -> Result<PathBuf> {
    let test = stored.test;
    let dir = test.runtime.temp_path(TempPath::NewDir(&format!("{}-actual", test.function)))?;
    let dest = dir.join(stored.path.file_name().unwrap_or_default());
    match mismatch.actual {
        Actual::Bytes(bytes) => fs::write(&dest, bytes).context("write", &dest)?,
        Actual::OnDisk(source) => {
            let skips = mismatch.kind.skips().cloned().unwrap_or_default();
            test.runtime.copy(source, &dest, skips)?;
        }
    }
    Ok(dest)
}
