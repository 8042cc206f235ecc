//! Decides about what is already at the destination.

use std::fs::{self, Metadata};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::plan::{EntryKind, PlannedEntry};
use crate::disk::{self, compare, paths};
use crate::error::{Context, Error, Result, Shown};
use crate::platform;

/// What a [`Copier`](crate::Copier) does where the destination already has a file or a link.
///
/// A folder at the destination is merged into and is never removed.
///
/// ```
/// use datadir_runtime::{Copier, OnDuplicate, tmp_path};
///
/// let tmp = tmp_path!();
/// let copier = Copier::new(tmp.write("new.txt", "new"));
/// let old = tmp.write("old.txt", "old");
/// assert!(copier.copy_to(&old).is_err());
///
/// copier.on_duplicate(OnDuplicate::Skip).copy_to(&old)?;
/// assert_eq!(std::fs::read_to_string(old)?, "old");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnDuplicate {
    /// Fail, before anything is written.
    #[default]
    Error,
    /// Leave it as it is.
    Skip,
    /// Replace it. A link is itself replaced; its target is not touched.
    Overwrite,
}

#[derive(Clone, Copy)]
pub(crate) enum Existing<'a> {
    /// The destination may hold anyone's files, so no folder there is removed or changed.
    Merge(OnDuplicate),
    /// The destination is ours: make each entry as the source has it, except at or below these paths,
    /// which are sorted.
    Restore { spare: &'a [PathBuf] },
}

impl Existing<'_> {
    /// The spared paths from `path` on: itself first, then those below it.
    fn spared_from(&self, path: &Path) -> &[PathBuf] {
        let Self::Restore { spare } = self else { return &[] };
        &spare[spare.partition_point(|kept| kept.as_path() < path)..]
    }

    fn spares(&self, path: &Path) -> bool {
        self.spared_from(path).first().is_some_and(|kept| kept == path)
    }
}

/// How the destination differed from the source, before it was restored.
#[derive(Default)]
pub(crate) struct Discarded {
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

pub(super) fn settle<'a>(
    entries: &'a [PlannedEntry],
    existing: Existing,
) -> Result<(Vec<WriteStep<'a>>, Discarded)> {
    let mut steps = Vec::with_capacity(entries.len());
    let mut discarded = Discarded::default();
    let mut rest = entries;
    while let [entry, after @ ..] = rest {
        let (contents, next) = after.split_at(match entry.kind {
            EntryKind::Folder { contents, .. } => contents,
            _ => 0,
        });
        rest = next;
        if existing.spares(&entry.to) {
            continue;
        }
        let step = match (disk::inspect(&entry.to)?, &entry.kind) {
            (None, _) => {
                discarded.missing.push(entry.to.clone());
                WriteStep::Create(entry)
            }
            (Some(there), EntryKind::Folder { permissions, .. }) if there.is_dir() => {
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
                if !gives_way(entry, &there, existing, &mut discarded)? {
                    continue;
                }
                WriteStep::Replace(entry)
            }
        };
        steps.push(step);
        // Nothing can be in the way below a folder that is new.
        let spares_some = !existing.spared_from(&entry.to).is_empty();
        for inner in contents {
            if !(spares_some && inner.to.ancestors().any(|path| existing.spares(path))) {
                steps.push(WriteStep::Create(inner));
            }
        }
    }
    Ok((steps, discarded))
}

fn gives_way(
    entry: &PlannedEntry,
    there: &Metadata,
    existing: Existing,
    discarded: &mut Discarded,
) -> Result<bool> {
    let refuse = |why: &str| {
        let message = format!("cannot copy {} to {}: {why}", entry.from.shown(), entry.to.shown());
        Err(Error::new(ErrorKind::AlreadyExists, message))
    };
    match existing {
        Existing::Merge(OnDuplicate::Skip) => Ok(false),
        Existing::Merge(_) if there.is_dir() => refuse("a folder is already there"),
        Existing::Merge(OnDuplicate::Error) => {
            refuse("it already exists; choose what happens with `on_duplicate`")
        }
        Existing::Merge(OnDuplicate::Overwrite)
            if !there.is_symlink() && would_link_to_itself(entry) =>
        {
            refuse("it is a link to that very entry, which would be lost")
        }
        Existing::Merge(OnDuplicate::Overwrite) => Ok(true),
        Existing::Restore { .. }
            if there.is_dir()
                && existing
                    .spared_from(&entry.to)
                    .first()
                    .is_some_and(|kept| kept.starts_with(&entry.to)) =>
        {
            Ok(false)
        }
        Existing::Restore { .. } if is_other_copy_of_link(entry, there) => Ok(true),
        Existing::Restore { .. } if !has_same_contents(entry, there) => {
            discarded.changed.get_or_insert_with(|| entry.to.clone());
            Ok(true)
        }
        // A copy that is as good as new stays, since another thread may be reading it.
        Existing::Restore { .. } => {
            Ok(there.is_file() && !has_same_attributes(&entry.from, &entry.to, there))
        }
    }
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
    let is_same = match fs::symlink_metadata(copy) {
        Err(_) => false,
        Ok(there) if there.is_symlink() => source.is_symlink(),
        Ok(there) if there.is_dir() && source.is_dir() => {
            let inner = disk::list(source).unwrap_or_default();
            return inner
                .iter()
                .find_map(|inner| first_edit(inner, &copy.join(inner.file_name()?)));
        }
        Ok(there) => there.is_file() && source.is_file() && compare::same_contents(source, copy),
    };
    (!is_same).then(|| copy.to_owned())
}

fn has_same_contents(entry: &PlannedEntry, there: &Metadata) -> bool {
    match &entry.kind {
        EntryKind::Folder { .. } => false,
        EntryKind::File => there.is_file() && compare::same_contents(&entry.from, &entry.to),
        EntryKind::Link { text } => fs::read_link(&entry.to).is_ok_and(|read| read == *text),
    }
}

fn has_same_attributes(source: &Path, copy: &Path, there: &Metadata) -> bool {
    fs::metadata(source).is_ok_and(|source| {
        platform::writable(&source) == there.permissions()
            && source.modified().ok() == there.modified().ok()
            && !platform::has_hard_links(copy, there)
    })
}
