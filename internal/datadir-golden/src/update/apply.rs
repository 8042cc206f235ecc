//! Applies a change to the checkout. The only other code that modifies golden files is `retry.rs`,
//! which removes the files that a failed attempt created.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Result};
use datadir_fs::temp_entry::TempEntry;
use datadir_fs::{message, platform, remove};

use super::change::{Action, Change, Edit, EntryKind};
use crate::trees::{self, FileInfo, FileKind, FileMap, SymlinkMode};

const SPECIAL_TO_GIT: [&str; 3] = [".git", ".gitignore", ".gitattributes"];

/// The result of applying a change.
pub struct StoredChange {
    /// The path of the old entry's backup, if there was an old entry.
    pub backup: Option<PathBuf>,
    /// Whether the old entry was a symlink.
    pub was_symlink: bool,
}

impl StoredChange {
    /// Returns the message that tells the user what was written.
    pub fn notice(&self, change: &Change) -> String {
        let verb = match change.kind {
            EntryKind::Recording => "recorded",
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

/// Returns a note if the change stores an entry such as `.gitignore` in a golden tree, because that
/// affects how Git treats the other files.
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

/// Backs up the old entry in the directory that `new_backup_dir` creates, and then applies the
/// change.
pub fn store(
    change: &Change,
    new_backup_dir: &dyn Fn() -> Result<PathBuf>,
) -> Result<StoredChange> {
    let was_symlink = change.entry.is_symlink();
    let backup = if change.is_new { None } else { Some(back_up(change, &new_backup_dir()?)?) };
    write(&change.entry, &change.kind, &change.edits).map_err(|error| match &backup {
        Some(backup) => error.with_line(message!("the old version is saved as {backup}", backup)),
        None => error,
    })?;
    Ok(StoredChange { backup, was_symlink })
}

fn back_up(Change { entry, kind, .. }: &Change, dir: &Path) -> Result<PathBuf> {
    let backup = dir.join(entry.file_name().unwrap_or_default());
    let mut copies = Vec::new();
    for (path, info) in stored_files(entry, kind)? {
        copies.push(Edit { path, action: Action::Copy(info) });
    }
    write(&backup, kind, &copies)?;
    Ok(backup)
}

/// Lists the files that the entry currently has in the checkout, without following or normalizing
/// symlinks.
pub fn stored_files(entry: &Path, kind: &EntryKind) -> Result<FileMap> {
    match (FileInfo::at(entry)?, kind) {
        (Some(info), _) => {
            let mut files = FileMap::new();
            files.insert(PathBuf::new(), info);
            Ok(files)
        }
        (None, EntryKind::Tree(skips)) if entry.exists() => {
            trees::list_files(entry, skips, SymlinkMode::Verbatim)
        }
        (None, _) => Ok(FileMap::new()),
    }
}

/// Applies `edits` to the file or tree at `entry`, and creates any missing directories.
pub fn write(entry: &Path, kind: &EntryKind, edits: &[Edit]) -> Result<()> {
    let dir = if kind.is_tree() { entry } else { entry.parent().unwrap_or(entry) };
    let new_dirs: Vec<&Path> = dir.ancestors().take_while(|path| !path.exists()).collect();
    let written = write_atomically(dir, entry, edits);
    if written.is_err() {
        // Leaving the test's own directory behind, even empty, would change what `dir()` returns.
        remove_while_empty(new_dirs);
    }
    written
}

/// Applies `edits`, replacing each file atomically.
///
/// All the new files are written to temporary files in `dir` before any old file is touched, so a
/// full disk changes nothing. Each is then renamed to its destination. A symlink at the destination
/// is replaced, not followed.
fn write_atomically(dir: &Path, entry: &Path, edits: &[Edit]) -> Result<()> {
    fs::create_dir_all(dir).context("create the directory", dir)?;
    let mut temps = Vec::new();
    let mut removals = Vec::new();
    for edit in edits {
        let dest = edit.dest(entry);
        match create_temp(dir, &dest, edit).context("write", &dest)? {
            Some(temp) => temps.push((temp, dest)),
            None => removals.push(dest),
        }
    }
    // Removals come first, so that no write can go through a symlink that is being removed.
    for dest in removals {
        platform::unlink(&dest).context("remove", &dest)?;
        let is_inside_entry = |dir: &&Path| dir.starts_with(entry) && *dir != entry;
        remove_while_empty(dest.ancestors().skip(1).take_while(is_inside_entry));
    }
    for (temp, dest) in temps {
        make_room(&dest).context("write", &dest)?;
        temp.persist(&dest).context("write", &dest)?;
    }
    Ok(())
}

/// Creates the temporary file or symlink for `edit`. Returns `None` if the edit is a removal.
fn create_temp(dir: &Path, dest: &Path, edit: &Edit) -> io::Result<Option<TempEntry>> {
    let temp = match &edit.action {
        Action::Remove => return Ok(None),
        Action::Copy(FileInfo { path, kind: FileKind::Symlink { target } }) => {
            return TempEntry::symlink(dir, target, platform::is_symlink_to_dir(path)).map(Some);
        }
        Action::Copy(file) => TempEntry::file(dir, &mut File::open(&file.path)?)?,
        Action::Write { bytes, .. } => TempEntry::file(dir, &mut bytes.as_ref())?,
    };
    // A file that is replaced keeps its permissions, and a new file gets the default ones.
    let template = match fs::symlink_metadata(dest) {
        Ok(old) if old.is_file() => old,
        _ => fs::metadata(temp.path())?,
    };
    let permissions = if platform::is_executable(&template) == edit.is_executable() {
        template.permissions()
    } else {
        platform::with_executable(&template, edit.is_executable())
    };
    fs::set_permissions(temp.path(), permissions)?;
    Ok(Some(temp))
}

/// Prepares for a rename to `dest`, by removing a directory there or creating the parents.
fn make_room(dest: &Path) -> io::Result<()> {
    match fs::symlink_metadata(dest) {
        // After the removals, it can contain only empty directories.
        Ok(metadata) if metadata.is_dir() => remove::all(dest),
        Ok(_) => Ok(()),
        Err(_) => fs::create_dir_all(dest.parent().unwrap_or(dest)),
    }
}

/// Removes each of `dirs` until one is not empty. They must be ordered from the innermost outward.
pub(super) fn remove_while_empty<'a>(dirs: impl IntoIterator<Item = &'a Path>) {
    for dir in dirs {
        if fs::remove_dir(dir).is_err() {
            return;
        }
    }
}
