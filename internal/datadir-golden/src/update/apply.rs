//! Carries a change out. This is the only code that writes to the checkout.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Result};
use datadir_fs::temp_entry::TempEntry;
use datadir_fs::{message, platform, remove};

use super::change::{Action, Change, Edit, Shape};
use crate::trees::{self, Leaf, LeafKind, Leaves, Links};

const SPECIAL_TO_GIT: [&str; 3] = [".git", ".gitignore", ".gitattributes"];

/// What became of the old entry.
pub struct StoredChange {
    /// Where it is saved, if there was one.
    pub backup: Option<PathBuf>,
    pub was_symlink: bool,
}

impl StoredChange {
    pub fn notice(&self, change: &Change) -> String {
        let verb = match change.shape {
            Shape::Recording => "recorded",
            _ if change.is_new => "created",
            _ if change.removes_entry() => "removed",
            _ => "updated",
        };
        let mut notice = format!("{verb} {}{}", change.entry.display(), change.detail);
        if self.was_symlink && change.removes_entry() {
            notice += " (it was a symlink; its target is unchanged)";
        } else if self.was_symlink {
            notice += " (the symlink is now a file; its target is unchanged)";
        }
        if let Some(backup) = &self.backup {
            notice += &format!("; the old version is saved as {}", backup.display());
        }
        if let Some(git_note) = note_about_git(change) {
            notice += &format!("\ndatadir: {git_note}");
        }
        notice
    }
}

/// For a tree that gets an entry which tells Git how to treat the others.
pub fn note_about_git(change: &Change) -> Option<String> {
    let is_special = |path: &&Path| SPECIAL_TO_GIT.iter().any(|name| path.ends_with(name));
    let special =
        change.writes().find_map(|edit| edit.path.ancestors().filter(is_special).last())?;
    Some(format!(
        "{} is special to Git, which may now ignore or alter other files in that tree; to keep it \
         out of the golden tree, delete it and call `.skip({:?})`",
        change.entry.join(special).display(),
        special.file_name().unwrap_or_default()
    ))
}

/// Saves the old entry in the directory that `new_backup_dir` creates, and then writes the change.
pub fn store(
    change: &Change,
    new_backup_dir: &dyn Fn() -> Result<PathBuf>,
) -> Result<StoredChange> {
    let was_symlink = change.entry.is_symlink();
    let backup = if change.is_new { None } else { Some(back_up(change, &new_backup_dir()?)?) };
    write(&change.entry, &change.shape, &change.edits).map_err(|error| match &backup {
        Some(backup) => error.with_line(message!("the old version is saved as {backup}", backup)),
        None => error,
    })?;
    Ok(StoredChange { backup, was_symlink })
}

fn back_up(Change { entry, shape, .. }: &Change, dir: &Path) -> Result<PathBuf> {
    let backup = dir.join(entry.file_name().unwrap_or_default());
    let mut copies = Vec::new();
    for (path, leaf) in stored_leaves(entry, shape)? {
        copies.push(Edit { path, action: Action::Copy(leaf) });
    }
    write(&backup, shape, &copies)?;
    Ok(backup)
}

/// What the checkout holds at an entry now, with links as they are.
pub fn stored_leaves(entry: &Path, shape: &Shape) -> Result<Leaves> {
    match (Leaf::at(entry)?, shape) {
        (Some(leaf), _) => Ok(Leaves::from([(PathBuf::new(), leaf)])),
        (None, Shape::Tree(skips)) if entry.exists() => {
            trees::leaves(entry, skips, Links::AsTheyAre)
        }
        (None, _) => Ok(Leaves::new()),
    }
}

pub fn write(entry: &Path, shape: &Shape, edits: &[Edit]) -> Result<()> {
    let dir = if shape.is_tree() { entry } else { entry.parent().unwrap_or(entry) };
    let new_dirs: Vec<&Path> = dir.ancestors().take_while(|path| !path.exists()).collect();
    let written = write_atomically(dir, entry, edits);
    if written.is_err() {
        // An empty folder of the test's own would change what `dir()` gives.
        remove_while_empty(new_dirs);
    }
    written
}

/// Every new file is drafted in `folder` before the first old one is touched, so a full disk changes
/// nothing. Each then takes its place in one step, and a link in that place is replaced, not followed.
fn write_atomically(dir: &Path, entry: &Path, edits: &[Edit]) -> Result<()> {
    fs::create_dir_all(dir).context("create the directory", dir)?;
    let mut temps = Vec::new();
    let mut removals = Vec::new();
    for edit in edits {
        let target = edit.target(entry);
        match temp(dir, &target, edit).context("write", &target)? {
            Some(temp) => temps.push((temp, target)),
            None => removals.push(target),
        }
    }
    // Removals first: no stored link is then left for a write to pass through.
    for target in removals {
        platform::unlink(&target).context("remove", &target)?;
        let is_inside_entry = |dir: &&Path| dir.starts_with(entry) && *dir != entry;
        remove_while_empty(target.ancestors().skip(1).take_while(is_inside_entry));
    }
    for (temp, target) in temps {
        make_room(&target).context("write", &target)?;
        temp.persist(&target).context("write", &target)?;
    }
    Ok(())
}

/// `None` for a removal.
fn temp(dir: &Path, target: &Path, edit: &Edit) -> io::Result<Option<TempEntry>> {
    let temp = match &edit.action {
        Action::Remove => return Ok(None),
        Action::Copy(Leaf { path, kind: LeafKind::Link { text } }) => {
            return TempEntry::symlink(dir, text, platform::is_symlink_to_dir(path)).map(Some);
        }
        Action::Copy(file) => TempEntry::file(dir, &mut File::open(&file.path)?)?,
        Action::Write { bytes, .. } => TempEntry::file(dir, &mut bytes.as_ref())?,
    };
    // A file that is replaced keeps its permissions; a new one gets the usual ones.
    let model = match fs::symlink_metadata(target) {
        Ok(old) if old.is_file() => old,
        _ => fs::metadata(temp.path())?,
    };
    let permissions = if platform::is_executable(&model) == edit.is_executable() {
        model.permissions()
    } else {
        platform::with_executable(&model, edit.is_executable())
    };
    fs::set_permissions(temp.path(), permissions)?;
    Ok(Some(temp))
}

fn make_room(target: &Path) -> io::Result<()> {
    match fs::symlink_metadata(target) {
        // Only empty folders can be left in it.
        Ok(there) if there.is_dir() => remove::all(target),
        Ok(_) => Ok(()),
        Err(_) => fs::create_dir_all(target.parent().unwrap_or(target)),
    }
}

/// The folders come from the innermost outwards.
pub(super) fn remove_while_empty<'a>(dirs: impl IntoIterator<Item = &'a Path>) {
    for dir in dirs {
        if fs::remove_dir(dir).is_err() {
            return;
        }
    }
}
