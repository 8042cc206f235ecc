//! Reads back the description of a pending change, which `golden/update/pending.rs` wrote.

use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use datadir_common::fields;

use crate::disk::{self, draft, paths, skips::Skips};
use crate::error::{Context, Error, Result};
use crate::golden::checkout::PendingFolder;
use crate::golden::trees::Leaf;
use crate::golden::update::change::{Action, Change, Edit, Shape};
use crate::golden::update::pending::{self, VERSION_1, VERSION_2};
use crate::message::message;

pub(super) struct Description {
    pub change: Change<'static>,
    pub test: String,
    /// Of the entry, as the review found it.
    fingerprint: u64,
}

impl Description {
    pub fn read(file: &Path, folder: &PendingFolder) -> Result<Self> {
        let bytes = fs::read(file).context("read", file)?;
        let text = String::from_utf8(bytes).unwrap_or_default();
        Self::parse(&text, folder).ok_or_else(|| {
            let message = message!(
                "the pending change {file} is damaged, or from another version; review again",
                file
            );
            Error::new(ErrorKind::InvalidData, message)
        })
    }

    /// Whether the checkout no longer holds at the entry what the review found there.
    pub fn entry_has_changed(&self) -> Result<bool> {
        Ok(pending::fingerprint(&self.change.entry, &self.change.shape)? != self.fingerprint)
    }

    /// Saves it as if the review had found the entry as it is now.
    pub fn refresh(mut self, file: &Path, folder: &PendingFolder) -> Result<()> {
        self.change.is_new = disk::inspect(&self.change.entry)?.is_none();
        let fingerprint = pending::fingerprint(&self.change.entry, &self.change.shape)?;
        let text = pending::describe(folder, &self.change, &self.test, fingerprint);
        draft::write(file, text.as_bytes())
    }

    fn parse(text: &str, folder: &PendingFolder) -> Option<Self> {
        let body = text.strip_prefix(VERSION_1).or_else(|| text.strip_prefix(VERSION_2))?;
        let mut lines = body.strip_suffix('\n')?.split('\n');
        let [_, shape, entry, age, fingerprint, test, remark] = split(lines.next()?)?;
        let entry = paths::normalize(&folder.workspace.join(fields::to_path(&entry)));

        let mut skips = Vec::new();
        let mut edits = Vec::new();
        for line in lines {
            let [kind, value] = split(line)?;
            match &kind[..] {
                b"skip" => skips.push(to_text(value)?),
                b"remove" => {
                    edits.push(Edit { path: within_entry(&value)?, action: Action::Remove })
                }
                b"write" => {
                    let path = within_entry(&value)?;
                    let written = folder.written(&paths::below(&entry, &path));
                    let leaf = Leaf::at(&written).ok().flatten()?;
                    edits.push(Edit { path, action: Action::Copy(leaf) });
                }
                _ => return None,
            }
        }
        let shape = match &shape[..] {
            b"file" if edits.len() == 1 => Shape::File,
            b"recording" if edits.len() == 1 => Shape::Recording,
            b"tree" => Shape::Tree(Skips::new(&skips).ok()?),
            _ => return None,
        };
        let is_new = match &age[..] {
            b"new" => true,
            b"old" => false,
            _ => return None,
        };
        Some(Self {
            change: Change { entry, shape, is_new, edits, remark: to_text(remark)? },
            test: to_text(test)?,
            fingerprint: to_text(fingerprint)?.parse().ok()?,
        })
    }
}

fn split<const FIELDS: usize>(line: &str) -> Option<[Vec<u8>; FIELDS]> {
    fields::split(line)?.try_into().ok()
}

fn to_text(field: Vec<u8>) -> Option<String> {
    String::from_utf8(field).ok()
}

fn within_entry(field: &[u8]) -> Option<PathBuf> {
    let path = fields::to_path(field);
    let stays_inside = path.components().all(|part| matches!(part, Component::Normal(_)));
    stays_inside.then_some(path)
}
