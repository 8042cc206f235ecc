//! Warns about writes that the rules allow, but that are probably mistakes. Under `DATADIR_STRICT`,
//! a warning prevents the write.
//!
//! To add a warning, add a function here, a line to [`before_update`], a variant to `Warning`, and
//! a row to `docs/warnings.md`.

use std::borrow::Cow;
use std::slice;

use datadir_fs::error::Result;
use datadir_fs::message::Message;
use datadir_fs::warning::Warning;
use datadir_fs::{message, paths, text};

use super::change::Action;
use super::git::IgnoredFiles;
use super::proposal::Proposal;
use crate::engine::mentions::mentions_path;
use crate::test_info::TempPath;
use crate::trees::{FileInfo, FileKind};

/// The size of the largest file that is searched for absolute paths, which requires reading it into
/// memory.
const MAX_SEARCHED_SIZE: u64 = 16 << 20;

/// A function that returns the text of a warning if the warning applies.
type Finder = fn(&Proposal) -> Result<Option<Message>>;

/// Emits the warnings that apply to an update of a golden file or tree.
pub(crate) fn before_update(proposal: &Proposal) -> Result<()> {
    warn(proposal, Warning::UnmatchedRedact, unmatched_redact)?;
    warn(proposal, Warning::AbsolutePath, absolute_path)?;
    warn(proposal, Warning::IgnoredByGit, ignored_by_git)?;
    warn(proposal, Warning::UpdateInCi, update_in_ci)
}

/// Emits the warnings that apply to a new recording.
pub(crate) fn before_recording(proposal: &Proposal) -> Result<()> {
    warn(proposal, Warning::IgnoredByGit, ignored_by_git)
}

fn warn(proposal: &Proposal, warning: Warning, find: Finder) -> Result<()> {
    let test = proposal.stored.test;
    if test.settings.warnings.allows(warning) {
        return Ok(());
    }
    match find(proposal)? {
        Some(message) => test.runtime.warn(warning, message),
        None => Ok(()),
    }
}

fn is_review(proposal: &Proposal) -> bool {
    proposal.stored.checkout.pending.is_some()
}

/// Warns if a `redact` path selects nothing, because the value to hide may then be stored.
fn unmatched_redact(
    Proposal { stored, unmatched_redactions, .. }: &Proposal,
) -> Result<Option<Message>> {
    if unmatched_redactions.is_empty() {
        return Ok(None);
    }
    let calls: Vec<String> =
        unmatched_redactions.iter().map(|path| format!("`.redact({path:?})`")).collect();
    let calls = calls.join(" or ");
    Ok(Some(message!(
        "nothing matches {calls}, so {file} may contain the value that you meant to hide; correct \
         the path and update again",
        file = stored.display_path(&stored.path),
    )))
}

/// Warns if the new contents include the absolute path of the run directory or the package.
fn absolute_path(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    let run_dir = stored.test.runtime.temp_path(TempPath::RunDir)?;
    let mut dirs = Vec::new();
    // The run directory may be inside the package, so it is checked first.
    for (owner, dir, when) in [
        ("run", &*run_dir, "in the next run"),
        ("package", stored.test.package_dir, "in any other checkout"),
    ] {
        dirs.push((owner, dir.to_owned(), when));
        dirs.push((owner, paths::resolve(dir), when));
    }
    dirs.dedup();
    for edit in change.writes() {
        let text = searchable_text(&edit.action)?;
        for (owner, dir, when) in &dirs {
            if mentions_path(&text, &dir.to_string_lossy()) {
                return Ok(Some(message!(
                    "the update stores the absolute path of the {owner} directory, {dir}, in \
                     {file}, so the test will fail {when}; use `assert_matches` with `[TMP]` or \
                     `.var(...)`, or `redact` for JSON",
                    dir,
                    file = stored.display_path(&edit.dest(&change.entry)).to_owned(),
                )));
            }
        }
    }
    Ok(None)
}

/// Returns the text or symlink target that `action` stores. It is empty if the file is too large.
fn searchable_text(action: &Action) -> Result<String> {
    let bytes: Cow<[u8]> = match action {
        Action::Write { bytes, .. } if bytes.len() as u64 <= MAX_SEARCHED_SIZE => {
            Cow::Borrowed(bytes)
        }
        Action::Copy(FileInfo { path, kind: FileKind::File { length, .. } })
            if *length <= MAX_SEARCHED_SIZE =>
        {
            datadir_fs::read(path)?.into()
        }
        Action::Copy(FileInfo { kind: FileKind::Symlink { target }, .. }) => {
            paths::bytes(target).into()
        }
        _ => return Ok(String::new()),
    };
    Ok(match text::decode(&bytes) {
        Ok((text, _)) => text,
        Err(_) => String::from_utf8_lossy(&bytes).into_owned(),
    })
}

/// Warns if Git ignores a new file. A review creates no files, so `cargo datadir accept` checks
/// this instead.
fn ignored_by_git(proposal: &Proposal) -> Result<Option<Message>> {
    if is_review(proposal) {
        return Ok(None);
    }
    let ignored = IgnoredFiles::among(slice::from_ref(proposal.change));
    Ok(ignored.warning(proposal.change))
}

/// Warns about an update in CI, where it would make the test pass with any output.
fn update_in_ci(proposal: &Proposal) -> Result<Option<Message>> {
    let stored = proposal.stored;
    if is_review(proposal) || !stored.test.settings.in_ci {
        return Ok(None);
    }
    Ok(Some(message!(
        "{file} is being updated in CI, so the test passes whatever its output is; unset \
         DATADIR_UPDATE in CI",
        file = stored.display_path(&stored.path),
    )))
}
