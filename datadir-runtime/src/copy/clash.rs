//! Decides about what is already at the destination.

use std::fs::{self, Metadata};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::OnDuplicate;
use super::plan::{Entry, Kind};
use crate::disk::{self, compare, paths};
use crate::error::{Context, Error, Result};
use crate::platform;

#[derive(Clone, Copy)]
pub(crate) enum Existing<'a> {
    /// The destination may hold anyone's files, so no folder there is removed or changed.
    Merge(OnDuplicate),
    /// The destination is ours: make each entry as the source has it, except at or below these paths.
    Restore { spare: &'a [PathBuf] },
}

/// How the destination differed from the source.
#[derive(Default)]
pub(crate) struct Found {
    /// The first entry that had other contents, or was of another kind.
    pub changed: Option<PathBuf>,
    /// The entries that were not there, although their folder was.
    pub missing: Vec<PathBuf>,
}

pub(super) enum Step<'a> {
    Create(&'a Entry),
    /// Create it in place of what is there.
    Replace(&'a Entry),
}

impl Step<'_> {
    pub fn entry(&self) -> &Entry {
        let (Self::Create(entry) | Self::Replace(entry)) = self;
        entry
    }
}

pub(super) fn settle<'a>(
    entries: &'a [Entry],
    existing: Existing,
) -> Result<(Vec<Step<'a>>, Found)> {
    let mut steps = Vec::with_capacity(entries.len());
    let mut found = Found::default();
    let mut rest = entries;
    while let [entry, after @ ..] = rest {
        let (contents, next) = after.split_at(match entry.kind {
            Kind::Folder { contents, .. } => contents,
            _ => 0,
        });
        rest = next;
        if matches!(existing, Existing::Restore { spare } if spare.contains(&entry.to)) {
            continue;
        }
        let step = match (disk::inspect(&entry.to)?, &entry.kind) {
            (None, _) => {
                found.missing.push(entry.to.clone());
                Step::Create(entry)
            }
            (Some(there), Kind::Folder { permissions, .. }) if there.is_dir() => {
                if matches!(existing, Existing::Restore { .. })
                    && there.permissions() != *permissions
                {
                    // At once, or what the test locked away inside could not be looked at.
                    fs::set_permissions(&entry.to, permissions.clone())
                        .context("restore", &entry.to)?;
                }
                rest = after;
                continue;
            }
            (Some(there), _) => {
                if !gives_way(entry, &there, existing, &mut found)? {
                    continue;
                }
                Step::Replace(entry)
            }
        };
        steps.push(step);
        // Nothing can be in the way below a folder that is new.
        for inner in contents {
            if !matches!(existing, Existing::Restore { spare } if spare.iter().any(|kept| inner.to.starts_with(kept)))
            {
                steps.push(Step::Create(inner));
            }
        }
    }
    Ok((steps, found))
}

fn gives_way(
    entry: &Entry,
    there: &Metadata,
    existing: Existing,
    found: &mut Found,
) -> Result<bool> {
    let refuse = |why: &str| {
        let message =
            format!("cannot copy {} to {}: {why}", entry.from.display(), entry.to.display());
        Err(Error::new(ErrorKind::AlreadyExists, message))
    };
    match existing {
        Existing::Merge(OnDuplicate::Skip) => Ok(false),
        Existing::Merge(_) if there.is_dir() => refuse("a folder is already there"),
        Existing::Merge(OnDuplicate::Error) => {
            refuse("it already exists; choose what happens with `on_duplicate`")
        }
        Existing::Merge(OnDuplicate::Overwrite) if would_link_to_itself(entry) => {
            refuse("it is a link to that very entry, which would be lost")
        }
        Existing::Merge(OnDuplicate::Overwrite) => Ok(true),
        Existing::Restore { spare }
            if there.is_dir() && spare.iter().any(|kept| kept.starts_with(&entry.to)) =>
        {
            Ok(false)
        }
        Existing::Restore { .. } if is_other_copy_of_link(entry, there) => Ok(true),
        Existing::Restore { .. } if !has_same_contents(entry, there) => {
            found.changed.get_or_insert_with(|| entry.to.clone());
            Ok(true)
        }
        // A copy that is as good as new stays, since another thread may be reading it.
        Existing::Restore { .. } => {
            Ok(there.is_file() && !has_same_attributes(&entry.from, &entry.to, there))
        }
    }
}

fn would_link_to_itself(entry: &Entry) -> bool {
    let Kind::Link { text } = &entry.kind else { return false };
    let target = entry.to.with_file_name(text);
    [paths::locate(&target), paths::resolve(&target)].contains(&entry.to)
}

/// A link is a link in its folder's copy, and its target when asked for by name. Neither is an edit.
fn is_other_copy_of_link(entry: &Entry, there: &Metadata) -> bool {
    match entry.kind {
        Kind::Link { .. } => there.is_file() && compare::same_contents(&entry.from, &entry.to),
        _ => there.is_symlink() && entry.from.is_symlink(),
    }
}

fn has_same_contents(entry: &Entry, there: &Metadata) -> bool {
    match &entry.kind {
        Kind::Folder { .. } => false,
        Kind::File => there.is_file() && compare::same_contents(&entry.from, &entry.to),
        Kind::Link { text } => fs::read_link(&entry.to).is_ok_and(|read| read == *text),
    }
}

fn has_same_attributes(source: &Path, copy: &Path, there: &Metadata) -> bool {
    fs::metadata(source).is_ok_and(|source| {
        platform::writable(&source) == there.permissions()
            && source.modified().ok() == there.modified().ok()
            && !platform::has_hard_links(copy, there)
    })
}
