//! Undoes what a test stored in a failed attempt, when nextest retries it.
//!
//! The failed attempt's output may be wrong. Letting the retry overwrite that output would not be
//! enough: the failed attempt may have replaced the wildcards of a pattern, or created a file that
//! the retry does not write.
//!
//! Each attempt appends one line per change to a log in the run directory.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use datadir_common::fields;
use datadir_common::journal::Attempt;
use datadir_fs::error::{Context, Result};
use datadir_fs::{paths, remove, report};

use super::change::{Action, Change, Edit, EntryKind};
use super::{apply, claims, pending};
use crate::checkout::PendingDir;
use crate::test_info::TestInfo;
use crate::trees::FileInfo;

/// Everything that is needed to revert one change.
pub(super) struct Undo {
    /// The canonical path of the golden file or tree.
    entry: PathBuf,
    /// The saved copy of the old entry, if the checkout was written to.
    pub backup: Option<PathBuf>,
    /// The files to revert. There are none for a recording, which a retry replays instead of
    /// fetching it again.
    files: Vec<TouchedFile>,
}

/// A file that a change writes or removes, in the checkout or among the pending changes.
struct TouchedFile {
    /// The path relative to the entry. In a review, this refers to the checked-in file that the
    /// pending file stands for.
    within_entry: PathBuf,
    path: PathBuf,
    /// The nearest ancestor directory that existed before the change.
    existing_dir: PathBuf,
    /// The fingerprint of the file just after the change. It is computed by [`Undo::save`].
    fingerprint: u64,
}

impl Undo {
    /// Prepares to undo an update. Call this before the change is applied.
    pub fn of_update(change: &Change) -> Self {
        Self::new(change, &|edit, entry| edit.dest(entry))
    }

    /// Prepares to undo a change in a review. Call this before the pending change is saved.
    pub fn of_pending(change: &Change, pending: &PendingDir) -> Self {
        Self::new(change, &|edit, entry| match edit.writes() {
            true => pending.written(&edit.dest(entry)),
            false => pending.removed(&edit.dest(entry)),
        })
    }

    fn new(change: &Change, path_of: &dyn Fn(&Edit, &Path) -> PathBuf) -> Self {
        let entry = paths::resolve_parent(&change.entry);
        let mut files = Vec::new();
        if !matches!(change.kind, EntryKind::Recording) {
            for edit in &change.edits {
                files.push(TouchedFile::new(edit.path.clone(), path_of(edit, &entry)));
            }
        }
        Self { entry, backup: None, files }
    }

    /// Adds another file that was created for the change, and that reverting must remove.
    pub fn add_new_file(&mut self, path: PathBuf) {
        if let Some(first) = self.files.first() {
            self.files.push(TouchedFile::new(first.within_entry.clone(), path));
        }
    }

    /// Appends this record to the log of the current attempt. Does nothing outside nextest.
    pub fn save(&self, test: &TestInfo) -> Result<()> {
        let Some(attempt) = test.settings.attempt else { return Ok(()) };
        if self.files.is_empty() {
            return Ok(());
        }
        let backup = self.backup.as_deref().unwrap_or(Path::new(""));
        let mut line = vec![paths::bytes(&self.entry).to_vec(), paths::bytes(backup).to_vec()];
        for TouchedFile { within_entry, path, existing_dir, .. } in &self.files {
            line.extend([within_entry, path, existing_dir].map(|path| paths::bytes(path).to_vec()));
            line.push(fingerprint(path)?.to_string().into_bytes());
        }
        let line = fields::line(&Vec::from_iter(line.iter().map(Vec::as_slice)));
        let log = log_file(&test.state_dir()?, attempt);
        let mut file =
            File::options().append(true).create(true).open(&log).context("write", &log)?;
        file.write_all(line.as_bytes()).context("write", &log)
    }

    fn parse(line: &str) -> Option<Self> {
        let fields = fields::split(line)?;
        let [entry, backup, rest @ ..] = fields.as_slice() else { return None };
        let mut files = Vec::new();
        for record in rest.chunks(4) {
            let [within_entry, path, existing_dir, fingerprint] = record else { return None };
            files.push(TouchedFile {
                within_entry: fields::to_path(within_entry),
                path: fields::to_path(path),
                existing_dir: fields::to_path(existing_dir),
                fingerprint: String::from_utf8_lossy(fingerprint).parse().ok()?,
            });
        }
        let backup = (!backup.is_empty()).then(|| fields::to_path(backup));
        Some(Self { entry: fields::to_path(entry), backup, files })
    }

    /// Returns whether the change can be reverted safely: nobody has edited its files since, and no
    /// other test has claimed them.
    fn is_safe(&self, state_dir: &Path) -> Result<bool> {
        for file in &self.files {
            let claimed_path = paths::join(&self.entry, &file.within_entry);
            let is_claimed = claims::find_claiming_test(state_dir, &claimed_path)?.is_some();
            if is_claimed || fingerprint(&file.path)? != file.fingerprint {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn revert(&self) -> Result<()> {
        let mut restored = Vec::new();
        // Removals come first, because a file may have taken the path of a directory.
        for file in &self.files {
            match self.saved_copy(file)? {
                Some(saved) => restored.push((&file.path, saved)),
                None => file.remove()?,
            }
        }
        for (path, saved) in restored {
            apply::write(path, &EntryKind::File, &[Edit::whole(Action::Copy(saved))])?;
        }
        Ok(())
    }

    /// Returns the backup of `file`, or `None` if the file did not exist before the change.
    fn saved_copy(&self, file: &TouchedFile) -> Result<Option<FileInfo>> {
        let Some(backup) = &self.backup else { return Ok(None) };
        let saved = paths::join(backup, &file.within_entry);
        // If the change replaced a symlink with a directory, the backup contains that symlink. Do
        // not follow it, because the files in its target are not backups.
        let mut parents = saved.ancestors().skip(1).take_while(|dir| dir.starts_with(backup));
        if parents.any(Path::is_symlink) { Ok(None) } else { FileInfo::at(&saved) }
    }
}

impl TouchedFile {
    fn new(within_entry: PathBuf, path: PathBuf) -> Self {
        let existing_dir = path.ancestors().skip(1).find(|dir| dir.is_dir() && !dir.is_symlink());
        Self {
            within_entry,
            existing_dir: existing_dir.unwrap_or(&path).to_owned(),
            path,
            fingerprint: 0,
        }
    }

    /// Removes the file, and the directories that were created for it.
    fn remove(&self) -> Result<()> {
        remove::all(&self.path).context("remove", &self.path)?;
        let parents = self.path.ancestors().skip(1);
        apply::remove_while_empty(parents.take_while(|dir| *dir != self.existing_dir));
        Ok(())
    }
}

/// Reverts the changes of an attempt, newest first, except for those that are no longer safe to
/// revert. The caller holds the lock on the workspace.
pub(super) fn undo(state_dir: &Path, attempt: Attempt) -> Result<()> {
    let log = log_file(state_dir, attempt);
    let Ok(lines) = fs::read_to_string(&log) else { return Ok(()) };
    for undo in lines.lines().rev().filter_map(Undo::parse) {
        if undo.is_safe(state_dir)? {
            undo.revert()?;
            let (number, entry) = (attempt.number, undo.entry.display());
            report::notice(&format!("reverted the change that attempt {number} made to {entry}"));
        }
    }
    fs::remove_file(&log).context("remove", &log)
}

fn fingerprint(path: &Path) -> Result<u64> {
    pending::fingerprint(path, &EntryKind::File)
}

fn log_file(state_dir: &Path, attempt: Attempt) -> PathBuf {
    state_dir.join(format!("undo-{:016x}-{}", attempt.test, attempt.number))
}
