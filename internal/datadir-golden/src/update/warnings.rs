//! Every warning about a write that the rules allow. Under `DATADIR_STRICT`, each stops the write.
//!
//! A new one is a function here, a row in [`before_update`], a `Warning`, and a row in
//! `docs/warnings.md`.

use std::borrow::Cow;

use datadir_fs::error::Result;
use datadir_fs::message::Message;
use datadir_fs::warning::Warning;
use datadir_fs::{message, paths, text};

use super::change::Action;
use super::git::IgnoredFiles;
use super::proposal::Proposal;
use crate::engine::mentions::mentions_path;
use crate::test::TempPath;
use crate::trees::{Leaf, LeafKind};

/// A larger file is not searched for paths, as it would have to be held in memory.
const MAX_SEARCHED_SIZE: u64 = 16 << 20;

/// The text of the warning, if it applies.
type Finder = fn(&Proposal) -> Result<Option<Message>>;

pub(crate) fn before_update(proposal: &Proposal) -> Result<()> {
    warn(proposal, Warning::UnmatchedRedact, unmatched_redact)?;
    warn(proposal, Warning::AbsolutePath, absolute_path)?;
    warn(proposal, Warning::IgnoredByGit, ignored_by_git)?;
    warn(proposal, Warning::UpdateInCi, update_in_ci)
}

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
        "the update stores {file}, in which nothing matches {calls}, so it may contain a value \
         that should be hidden; correct the path and update again",
        file = stored.show(&stored.path),
    )))
}

fn absolute_path(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    let run_dir = stored.test.runtime.temp_path(TempPath::RunDir)?;
    let mut dirs = Vec::new();
    // The run's folder may lie in the package, so it comes first.
    for (owner, dir) in [("run", &*run_dir), ("package", stored.test.package_dir)] {
        dirs.push((owner, dir.to_owned()));
        dirs.push((owner, paths::resolve(dir)));
    }
    dirs.dedup();
    for edit in change.writes() {
        let text = searchable_text(&edit.action)?;
        for (owner, dir) in &dirs {
            if mentions_path(&text, &dir.to_string_lossy()) {
                return Ok(Some(message!(
                    "the update stores the absolute path of the {owner} directory, {dir}, in \
                     {file}, so the test will fail in any other location; use `assert_matches` \
                     with `.var(...)`, or `redact` for JSON",
                    dir,
                    file = stored.show(&edit.target(&change.entry)).to_owned(),
                )));
            }
        }
    }
    Ok(None)
}

fn searchable_text(action: &Action) -> Result<String> {
    let bytes: Cow<[u8]> = match action {
        Action::Write { bytes, .. } if bytes.len() as u64 <= MAX_SEARCHED_SIZE => {
            Cow::Borrowed(bytes)
        }
        Action::Copy(Leaf { path, kind: LeafKind::File { length, .. } })
            if *length <= MAX_SEARCHED_SIZE =>
        {
            datadir_fs::read(path)?.into()
        }
        Action::Copy(Leaf { kind: LeafKind::Link { text }, .. }) => paths::bytes(text).into(),
        _ => return Ok(String::new()),
    };
    Ok(match text::decode(&bytes) {
        Ok((text, _)) => text,
        Err(_) => String::from_utf8_lossy(&bytes).into_owned(),
    })
}

/// A review creates nothing, so there it is `accept` that asks.
fn ignored_by_git(proposal: &Proposal) -> Result<Option<Message>> {
    if is_review(proposal) {
        return Ok(None);
    }
    let ignored = IgnoredFiles::among([proposal.change]);
    Ok(ignored.warning(proposal.change))
}

fn update_in_ci(proposal: &Proposal) -> Result<Option<Message>> {
    let stored = proposal.stored;
    if is_review(proposal) || !stored.test.settings.in_ci {
        return Ok(None);
    }
    Ok(Some(message!(
        "{file} is being updated in CI, so the test passes whatever its output is; unset \
         DATADIR_UPDATE in CI",
        file = stored.show(&stored.path),
    )))
}
