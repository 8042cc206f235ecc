//! Decides about what is already at the destination.

use std::fs::{self, Metadata};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::{compare, message, paths, platform};

use super::on_existing::{OnDuplicate, OnExisting};
use super::plan::{EntryKind, PlannedEntry};

/// How the destination differed from the source, before it was restored.
#[derive(Default)]
pub(crate) struct Overwritten {
    /// The first entry that had other contents, or was of another kind.
    pub changed: Option<PathBuf>,
    /// The entries that were not there, although their folder was.
    pub missing: Vec<PathBuf>,
}

pub(super) enum WriteStep<'a> {
    Create(&'a PlannedEntry),
    /// Create it in place of what is there.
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
    /// Both are folders, so decide about each entry inside.
    LookInside,
    /// Along with all that is inside it.
    Leave,
}

pub(super) fn settle<'a>(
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
        // Nothing can be in the way below a folder that is new.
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
    let Some(there) = datadir_fs::entry_metadata(&entry.to)? else {
        overwritten.missing.push(entry.to.clone());
        return Ok(Decision::Create);
    };
    match existing {
        OnExisting::Merge(choice) => decide_merge(entry, &there, choice),
        OnExisting::Restore { .. } => decide_restore(entry, &there, existing, overwritten),
    }
}

fn decide_merge(entry: &PlannedEntry, there: &Metadata, choice: OnDuplicate) -> Result<Decision> {
    if there.is_dir() && matches!(entry.kind, EntryKind::Dir { .. }) {
        return Ok(Decision::LookInside);
    }
    let why = match choice {
        OnDuplicate::Skip => return Ok(Decision::Leave),
        _ if there.is_dir() => "a directory already exists there",
        OnDuplicate::Error => {
            "the destination already exists\nhint: use `on_duplicate` to skip or overwrite it"
        }
        OnDuplicate::Overwrite if !there.is_symlink() && would_link_to_itself(entry) => {
            "the source is a symlink to the destination, so the destination would be lost"
        }
        OnDuplicate::Overwrite => return Ok(Decision::Replace),
    };
    let message = message!("cannot copy {from} to {to}: {why}", from = entry.from, to = entry.to);
    Err(Error::new(ErrorKind::AlreadyExists, message))
}

fn decide_restore(
    entry: &PlannedEntry,
    there: &Metadata,
    existing: OnExisting,
    overwritten: &mut Overwritten,
) -> Result<Decision> {
    if there.is_dir() {
        if let EntryKind::Dir { permissions, .. } = &entry.kind {
            // At once, or what the test locked away inside could not be looked at.
            if there.permissions() != *permissions {
                fs::set_permissions(&entry.to, permissions.clone())
                    .context("restore", &entry.to)?;
            }
            return Ok(Decision::LookInside);
        }
        if existing.preserves_something_in(&entry.to) {
            return Ok(Decision::Leave);
        }
    }
    if is_other_copy_of_link(entry, there) {
        return Ok(Decision::Replace);
    }
    if !has_same_contents(entry, there) {
        overwritten.changed.get_or_insert_with(|| entry.to.clone());
        return Ok(Decision::Replace);
    }
    if there.is_file() && !has_same_attributes(entry, there) {
        return Ok(Decision::Replace);
    }
    // A copy that is as good as new stays, since another thread may be reading it.
    Ok(Decision::Leave)
}

fn would_link_to_itself(entry: &PlannedEntry) -> bool {
    let EntryKind::Link { text } = &entry.kind else { return false };
    let target = entry.to.with_file_name(text);
    [paths::resolve_parent(&target), paths::resolve(&target)].contains(&entry.to)
}

/// Asking for the link `a/current` copies its target, and asking for `a` copies it as a link. One
/// taking the other's place is no edit by the test.
fn is_other_copy_of_link(entry: &PlannedEntry, there: &Metadata) -> bool {
    match entry.kind {
        EntryKind::Link { .. } => {
            !there.is_symlink() && first_edit(&entry.from, &entry.to).is_none()
        }
        _ => there.is_symlink() && entry.from.is_symlink(),
    }
}

/// An entry of `copy` that was changed or deleted since it was copied from `source`.
pub(crate) fn first_edit(source: &Path, copy: &Path) -> Option<PathBuf> {
    let Ok(there) = fs::symlink_metadata(copy) else { return Some(copy.to_owned()) };
    if there.is_dir() && source.is_dir() {
        let entries = datadir_fs::list(source).unwrap_or_default();
        return entries.iter().find_map(|inner| first_edit(inner, &copy.join(inner.file_name()?)));
    }
    let is_same = if there.is_symlink() {
        source.is_symlink()
    } else {
        there.is_file() && source.is_file() && compare::same_contents(source, copy)
    };
    (!is_same).then(|| copy.to_owned())
}

fn has_same_contents(entry: &PlannedEntry, there: &Metadata) -> bool {
    match &entry.kind {
        EntryKind::Dir { .. } => false,
        EntryKind::File => there.is_file() && compare::same_contents(&entry.from, &entry.to),
        EntryKind::Link { text } => fs::read_link(&entry.to).is_ok_and(|read| read == *text),
    }
}

fn has_same_attributes(entry: &PlannedEntry, there: &Metadata) -> bool {
    let Ok(source) = fs::metadata(&entry.from) else { return false };
    platform::writable(&source) == there.permissions()
        && source.modified().ok() == there.modified().ok()
        && !platform::has_hard_links(&entry.to, there)
}
