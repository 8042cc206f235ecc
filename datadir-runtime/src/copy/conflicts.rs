//! Decides what to do about each entry that already exists at the destination.

use std::fs::{self, Metadata};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::{compare, message, paths, platform};

use super::listing::{EntryKind, PlannedEntry};
use super::on_existing::{OnDuplicate, OnExisting};

/// The ways in which a copy differed from its source before it was restored.
#[derive(Default)]
pub(crate) struct Overwritten {
    /// The first entry that had different contents, or a different file type.
    pub changed: Option<PathBuf>,
    /// The entries that were missing. The contents of a missing directory are not listed.
    pub missing: Vec<PathBuf>,
}

/// An entry that must be written.
pub(super) enum WriteStep<'a> {
    Create(&'a PlannedEntry),
    /// Creates the entry in place of the one that exists.
    Replace(&'a PlannedEntry),
}

impl WriteStep<'_> {
    pub fn entry(&self) -> &PlannedEntry {
        let (Self::Create(entry) | Self::Replace(entry)) = self;
        entry
    }
}

/// What to do with one entry of the source.
enum Decision {
    Create,
    Replace,
    /// Both sides are directories, so each entry inside needs its own decision.
    LookInside,
    /// Leaves the destination, and everything inside it, as it is.
    Leave,
}

/// Returns the steps that are needed to copy `entries`, which list each directory before its
/// contents.
pub(super) fn resolve<'a>(
    entries: &'a [PlannedEntry],
    existing: OnExisting,
) -> Result<(Vec<WriteStep<'a>>, Overwritten)> {
    let mut steps = Vec::new();
    let mut overwritten = Overwritten::default();
    let mut rest = entries;
    while let Some((entry, after)) = rest.split_first() {
        let (contents, beyond) = after.split_at(entry.count_inside());
        rest = beyond;
        match decide(entry, existing, &mut overwritten)? {
            Decision::Create => steps.push(WriteStep::Create(entry)),
            Decision::Replace => steps.push(WriteStep::Replace(entry)),
            Decision::LookInside => {
                rest = after;
                continue;
            }
            Decision::Leave => continue,
        }
        // A new directory is empty, so its contents cannot conflict with anything.
        let preserves_some = existing.preserves_something_in(&entry.to);
        for inner in contents {
            let is_preserved =
                preserves_some && inner.to.ancestors().any(|path| existing.preserves(path));
            if !is_preserved {
                steps.push(WriteStep::Create(inner));
            }
        }
    }
    Ok((steps, overwritten))
}

fn decide(
    entry: &PlannedEntry,
    existing: OnExisting,
    overwritten: &mut Overwritten,
) -> Result<Decision> {
    if existing.preserves(&entry.to) {
        return Ok(Decision::Leave);
    }
    let Some(found) = datadir_fs::entry_metadata(&entry.to)? else {
        overwritten.missing.push(entry.to.clone());
        return Ok(Decision::Create);
    };
    match existing {
        OnExisting::Merge(choice) => decide_merge(entry, &found, choice),
        OnExisting::Restore { .. } => decide_restore(entry, &found, existing, overwritten),
    }
}

fn decide_merge(entry: &PlannedEntry, found: &Metadata, choice: OnDuplicate) -> Result<Decision> {
    if found.is_dir() && matches!(entry.kind, EntryKind::Dir { .. }) {
        return Ok(Decision::LookInside);
    }
    let why = match choice {
        OnDuplicate::Skip => return Ok(Decision::Leave),
        _ if found.is_dir() => "a directory already exists there",
        OnDuplicate::Error => {
            "the destination already exists\nhint: use `on_duplicate` to skip or overwrite it"
        }
        OnDuplicate::Overwrite if !found.is_symlink() && would_point_to_itself(entry) => {
            "the source is a symlink to the destination, so the destination would be lost"
        }
        OnDuplicate::Overwrite => return Ok(Decision::Replace),
    };
    let message = message!("cannot copy {from} to {to}: {why}", from = entry.from, to = entry.to);
    Err(Error::new(ErrorKind::AlreadyExists, message))
}

fn decide_restore(
    entry: &PlannedEntry,
    found: &Metadata,
    existing: OnExisting,
    overwritten: &mut Overwritten,
) -> Result<Decision> {
    if found.is_dir() {
        if let EntryKind::Dir { permissions, .. } = &entry.kind {
            // Restore the permissions now, because the test may have made the contents unreadable.
            if found.permissions() != *permissions {
                fs::set_permissions(&entry.to, permissions.clone())
                    .context("restore", &entry.to)?;
            }
            return Ok(Decision::LookInside);
        }
        if existing.preserves_something_in(&entry.to) {
            return Ok(Decision::Leave);
        }
    }
    if is_other_copy_of_symlink(entry, found) {
        return Ok(Decision::Replace);
    }
    if !has_same_contents(entry, found) {
        overwritten.changed.get_or_insert_with(|| entry.to.clone());
        return Ok(Decision::Replace);
    }
    if found.is_file() && !has_same_attributes(entry, found) {
        return Ok(Decision::Replace);
    }
    // An unchanged copy is not written again, because another thread may be reading it.
    Ok(Decision::Leave)
}

fn would_point_to_itself(entry: &PlannedEntry) -> bool {
    let EntryKind::Symlink { target } = &entry.kind else { return false };
    let target = entry.to.with_file_name(target);
    [paths::resolve_parent(&target), paths::resolve(&target)].contains(&entry.to)
}

/// Returns whether the destination differs only because the same symlink was copied in another way.
///
/// A request for the symlink `a/current` copies its target, but a request for `a` copies it as a
/// symlink. That difference is not an edit by the test.
fn is_other_copy_of_symlink(entry: &PlannedEntry, found: &Metadata) -> bool {
    match entry.kind {
        EntryKind::Symlink { .. } => {
            !found.is_symlink() && first_edit(&entry.from, &entry.to).is_none()
        }
        _ => found.is_symlink() && entry.from.is_symlink(),
    }
}

/// Returns an entry of `copy` that has been changed or deleted since it was copied from `source`.
pub(crate) fn first_edit(source: &Path, copy: &Path) -> Option<PathBuf> {
    let Ok(found) = fs::symlink_metadata(copy) else { return Some(copy.to_owned()) };
    if found.is_dir() && source.is_dir() {
        let entries = datadir_fs::list(source).unwrap_or_default();
        return entries.iter().find_map(|inner| first_edit(inner, &copy.join(inner.file_name()?)));
    }
    let is_same = if found.is_symlink() {
        source.is_symlink()
    } else {
        found.is_file() && source.is_file() && compare::same_contents(source, copy)
    };
    (!is_same).then(|| copy.to_owned())
}

fn has_same_contents(entry: &PlannedEntry, found: &Metadata) -> bool {
    match &entry.kind {
        EntryKind::Dir { .. } => false,
        EntryKind::File => found.is_file() && compare::same_contents(&entry.from, &entry.to),
        EntryKind::Symlink { target } => fs::read_link(&entry.to).is_ok_and(|read| read == *target),
    }
}

fn has_same_attributes(entry: &PlannedEntry, found: &Metadata) -> bool {
    let Ok(source) = fs::metadata(&entry.from) else { return false };
    platform::writable(&source) == found.permissions()
        && source.modified().ok() == found.modified().ok()
        && !platform::has_hard_links(&entry.to, found)
}
