//! Parses the description of a pending change, which `update/pending.rs` wrote.

use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use datadir_common::fields;
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::skips::Skips;
use datadir_fs::{compare, message, paths, temp_entry};

use crate::checkout::PendingDir;
use crate::trees::{FileInfo, FileKind};
use crate::update::apply;
use crate::update::change::{Action, Change, Edit, EntryKind};
use crate::update::pending::{self, HEADER_V1, HEADER_V2};

/// How the checkout's entry compares with a pending change to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum EntryState {
    /// The entry is as the review found it.
    AsReviewed,
    /// The entry already has every edit of the change, so there is nothing left to write.
    AlreadyStored,
    /// The entry has changed in some other way since the review.
    Changed,
}

/// The parsed description of a pending change.
pub(super) struct Description {
    pub change: Change<'static>,
    /// The full name of the test that proposed the change.
    pub test: String,
    /// The fingerprint that the entry had at the time of the review.
    fingerprint: u64,
}

impl Description {
    pub fn read(file: &Path, dir: &PendingDir) -> Result<Self> {
        let bytes = fs::read(file).context("read", file)?;
        let text = String::from_utf8(bytes).unwrap_or_default();
        Self::parse(&text, dir).ok_or_else(|| {
            let message = message!(
                "the pending change {file} is damaged, or was written by another version\n\
                 hint: run `cargo datadir review` again",
                file
            );
            Error::new(ErrorKind::InvalidData, message)
        })
    }

    /// Compares the entry in the checkout with what the review found, and with the change.
    ///
    /// A tree that has only some of the edits counts as changed. The fingerprint covers the whole
    /// tree, so it cannot prove that the remaining files have not been edited by hand.
    pub fn entry_state(&self) -> Result<EntryState> {
        Ok(if pending::fingerprint(&self.change.entry, &self.change.kind)? == self.fingerprint {
            EntryState::AsReviewed
        } else if is_stored(&self.change)? {
            EntryState::AlreadyStored
        } else {
            EntryState::Changed
        })
    }

    /// Rewrites the description in `file`, as if the review had found the entry in its current
    /// state.
    pub fn refresh(mut self, file: &Path, dir: &PendingDir) -> Result<()> {
        self.change.is_new = datadir_fs::entry_metadata(&self.change.entry)?.is_none();
        let fingerprint = pending::fingerprint(&self.change.entry, &self.change.kind)?;
        let text = pending::describe(dir, &self.change, &self.test, fingerprint);
        temp_entry::write(file, text.as_bytes())
    }

    fn parse(text: &str, dir: &PendingDir) -> Option<Self> {
        let body = text.strip_prefix(HEADER_V1).or_else(|| text.strip_prefix(HEADER_V2))?;
        let mut lines = body.strip_suffix('\n')?.split('\n');
        let [_, kind, entry, new_or_old, fingerprint, test, detail] = split(lines.next()?)?;
        let entry = paths::normalize(&dir.workspace.join(fields::to_path(&entry)));

        let mut skips = Vec::new();
        let mut edits = Vec::new();
        for line in lines {
            let [tag, value] = split(line)?;
            match &tag[..] {
                b"skip" => skips.push(to_text(value)?),
                b"remove" => {
                    edits.push(Edit { path: parse_relative_path(&value)?, action: Action::Remove })
                }
                b"write" => {
                    let path = parse_relative_path(&value)?;
                    let written = dir.written(&paths::join(&entry, &path));
                    let info = FileInfo::at(&written).ok().flatten()?;
                    edits.push(Edit { path, action: Action::Copy(info) });
                }
                _ => return None,
            }
        }
        let kind = match &kind[..] {
            b"file" if edits.len() == 1 => EntryKind::File,
            b"recording" if edits.len() == 1 => EntryKind::Recording,
            b"tree" => EntryKind::Tree(Skips::new(&skips).ok()?),
            _ => return None,
        };
        let is_new = match &new_or_old[..] {
            b"new" => true,
            b"old" => false,
            _ => return None,
        };
        Some(Self {
            change: Change { entry, kind, is_new, edits, detail: to_text(detail)? },
            test: to_text(test)?,
            fingerprint: to_text(fingerprint)?.parse().ok()?,
        })
    }
}

/// Returns `true` if the checkout has every edit of the change.
fn is_stored(Change { entry, kind, edits, .. }: &Change) -> Result<bool> {
    if edits.is_empty() || entry.is_dir() != kind.is_tree() {
        return Ok(false);
    }
    let stored = apply::stored_files(entry, kind)?;
    Ok(edits.iter().all(|edit| match (&edit.action, stored.get(&edit.path)) {
        (Action::Remove, None) => true,
        (Action::Copy(new), Some(old)) if new.kind == old.kind => {
            let is_symlink = matches!(new.kind, FileKind::Symlink { .. });
            is_symlink || compare::same_contents(&new.path, &old.path)
        }
        _ => false,
    }))
}

/// Splits a line into exactly `FIELDS` fields.
fn split<const FIELDS: usize>(line: &str) -> Option<[Vec<u8>; FIELDS]> {
    fields::split(line)?.try_into().ok()
}

fn to_text(field: Vec<u8>) -> Option<String> {
    String::from_utf8(field).ok()
}

/// Parses a path relative to the entry. Returns `None` if the path could lead out of the entry.
fn parse_relative_path(field: &[u8]) -> Option<PathBuf> {
    let path = fields::to_path(field);
    let stays_inside = path.components().all(|part| matches!(part, Component::Normal(_)));
    stays_inside.then_some(path)
}
