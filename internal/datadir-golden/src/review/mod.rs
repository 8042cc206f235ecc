//! Provides the pending changes for `cargo datadir` to show, accept and reject.

mod description;

use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Result};
use datadir_fs::lock::Lock;
use datadir_fs::message;
use datadir_fs::warning::{Warning, WarningPolicy};
use description::{Description, EntryState};

use crate::checkout::PendingDir;
use crate::trees::{FileInfo, FileKind};
use crate::update::change::{Action, EntryKind};
use crate::update::git::IgnoredFiles;
use crate::update::{apply, rules};

/// The pending changes of one review.
pub struct Pending {
    dir: PendingDir,
    /// The changes, sorted by the path of their entry.
    changes: Vec<PendingChange>,
}

/// A pending change to one golden file, golden tree or recording.
#[derive(Clone)]
pub struct PendingChange {
    /// The file that describes the change. The change is pending as long as this file exists.
    description: PathBuf,
    entry: PathBuf,
    test: String,
    is_new: bool,
    is_recording: bool,
}

/// The information that [`Pending::accept`] needs to decide which warnings to emit.
pub struct WarningChecks {
    warnings: &'static WarningPolicy,
    ignored: IgnoredFiles,
}

/// The result of accepting a change.
#[derive(Default)]
pub struct Accepted {
    /// Whether the checkout already had the change, so that nothing was written.
    pub was_already_stored: bool,
    /// Text from the comparison to print after the entry's path. It is often empty.
    pub detail: String,
    /// The path of the old entry's backup, if there was an old entry.
    pub backup: Option<PathBuf>,
    /// Whether the change removed the entry.
    pub is_removed: bool,
    /// Whether the old entry was a symlink.
    pub was_symlink: bool,
    /// A note for the user if the change stored a file such as `.gitignore` in a golden tree.
    pub git_note: Option<String>,
}

/// The effect of a change on one file or symlink.
pub struct FileChange {
    /// The file's canonical path in the checkout.
    pub path: PathBuf,
    /// The current contents, or `None` if the file does not exist.
    pub old: Option<Contents>,
    /// The new contents, or `None` if the change removes the file.
    pub new: Option<Contents>,
}

/// The old or new side of a [`FileChange`].
pub enum Contents {
    /// A file, which may be too large to hold in memory.
    File {
        /// The path from which to read the contents.
        path: PathBuf,
        /// The size in bytes.
        size: u64,
        /// Whether the file is executable. This is always `false` on Windows.
        is_executable: bool,
    },
    /// A symlink.
    Symlink {
        /// The symlink's target, without resolving it.
        target: PathBuf,
    },
}

impl Contents {
    fn of(info: FileInfo) -> Self {
        match info.kind {
            FileKind::File { is_executable, length } => {
                Self::File { path: info.path, size: length, is_executable }
            }
            FileKind::Symlink { target } => Self::Symlink { target },
        }
    }
}

impl PendingChange {
    /// Returns the canonical path of the golden file, golden tree or recording in the checkout.
    pub fn entry(&self) -> &Path {
        &self.entry
    }

    /// Returns the full name of the test that proposed the change.
    pub fn test(&self) -> &str {
        &self.test
    }

    /// Returns whether the change creates the entry.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// Returns whether the change comes from `record` instead of a comparison.
    pub fn is_recording(&self) -> bool {
        self.is_recording
    }
}

impl Pending {
    /// Reads the pending changes in the `journal` directory. If that directory does not exist,
    /// there are none.
    pub fn open(journal: &Path, workspace: &Path) -> Result<Self> {
        let dir = PendingDir::new(journal, workspace);
        let mut changes = Vec::new();
        for file in description_files(&dir)? {
            let Description { change, test, .. } = Description::read(&file, &dir)?;
            changes.push(PendingChange {
                description: file,
                entry: change.entry,
                test,
                is_new: change.is_new,
                is_recording: matches!(change.kind, EntryKind::Recording),
            });
        }
        changes.sort_by(|one, other| one.entry.cmp(&other.entry).then(one.test.cmp(&other.test)));
        Ok(Self { dir, changes })
    }

    /// Counts the pending changes without parsing them, so damaged ones are included.
    pub fn count(journal: &Path, workspace: &Path) -> Result<usize> {
        Ok(description_files(&PendingDir::new(journal, workspace))?.len())
    }

    /// Returns the changes that are still pending, sorted by path.
    pub fn changes(&self) -> Vec<PendingChange> {
        self.changes.iter().filter(|change| change.description.exists()).cloned().collect()
    }

    /// Returns what the change would do to each file in the current checkout. Removals come first.
    pub fn files(&self, change: &PendingChange) -> Result<Vec<FileChange>> {
        let change = self.read(change)?.change;
        let mut stored = apply::stored_files(&change.entry, &change.kind)?;
        let mut files = Vec::new();
        for edit in change.edits {
            let path = edit.dest(&change.entry);
            let old = stored.remove(&edit.path).map(Contents::of);
            let new = match edit.action {
                Action::Copy(info) => Some(Contents::of(info)),
                _ => None,
            };
            files.push(FileChange { path, old, new });
        }
        files.sort_by_key(|file| file.new.is_some());
        Ok(files)
    }

    /// Returns whether the entry has changed since the review, other than by storing this change.
    pub fn entry_has_changed(&self, change: &PendingChange) -> Result<bool> {
        Ok(self.read(change)?.entry_state()? == EntryState::Changed)
    }

    /// Returns whether the checkout already has the change, so that accepting it writes nothing.
    pub fn is_already_stored(&self, change: &PendingChange) -> Result<bool> {
        Ok(self.read(change)?.entry_state()? == EntryState::AlreadyStored)
    }

    /// Prepares the checks for [`accept`](Self::accept), by querying Git about all the changes at
    /// once.
    pub fn checks(&self, warnings: &'static WarningPolicy) -> Result<WarningChecks> {
        let mut changes = Vec::new();
        for change in self.changes() {
            changes.push(self.read(&change)?.change);
        }
        Ok(WarningChecks { warnings, ignored: IgnoredFiles::among(&changes) })
    }

    /// Applies the change to the checkout.
    ///
    /// Returns an error if an update rule refuses the change, or if the change causes a warning
    /// under `DATADIR_STRICT`.
    pub fn accept(
        &self,
        accepted: &PendingChange,
        checks: &WarningChecks,
        new_backup_dir: &dyn Fn() -> Result<PathBuf>,
    ) -> Result<Accepted> {
        // The lock keeps out concurrent updates. Failing to take it is not an error, because some
        // file systems, such as NFS, do not support this kind of lock.
        let _lock = Lock::on_workspace(&self.dir.workspace).ok();
        let description = self.read(accepted)?;
        let change = &description.change;
        let state = description.entry_state()?;
        rules::check_accepted(change, state == EntryState::Changed)?;
        if state == EntryState::AlreadyStored {
            self.discard(accepted)?;
            return Ok(Accepted { was_already_stored: true, ..Accepted::default() });
        }
        if let Some(text) = checks.ignored.warning(change) {
            let text = message!("{test}: {text}", test = accepted.test, text);
            checks.warnings.emit(Warning::IgnoredByGit, &text)?;
        }
        // A file and a tree that contains it may both be pending. Accepting one must not make the
        // other look stale.
        let mut overlapping = Vec::new();
        for other in self.overlapping(accepted) {
            let other_description = self.read(other)?;
            if other_description.entry_state()? == EntryState::AsReviewed {
                overlapping.push((&other.description, other_description));
            }
        }
        let applied = apply::store(change, new_backup_dir)?;
        self.discard(accepted)?;
        for (file, description) in overlapping {
            description.refresh(file, &self.dir)?;
        }
        Ok(Accepted {
            was_already_stored: false,
            detail: change.detail.clone(),
            backup: applied.backup,
            is_removed: change.removes_entry(),
            was_symlink: applied.was_symlink,
            git_note: apply::note_about_git(change),
        })
    }

    /// Removes the change from the list of pending changes, without touching the checkout.
    pub fn discard(&self, change: &PendingChange) -> Result<()> {
        fs::remove_file(&change.description).context("remove", &change.description)
    }

    fn read(&self, change: &PendingChange) -> Result<Description> {
        Description::read(&change.description, &self.dir)
    }

    /// Returns the other pending changes whose entry is the entry of `change`, contains it, or is
    /// inside it.
    fn overlapping(&self, change: &PendingChange) -> Vec<&PendingChange> {
        let mut found = Vec::new();
        for ancestor in change.entry.ancestors().skip(1) {
            found.extend(self.changes_from(ancestor).take_while(|other| other.entry == ancestor));
        }
        let from_entry = self.changes_from(&change.entry);
        found.extend(from_entry.take_while(|other| other.entry.starts_with(&change.entry)));
        found.retain(|other| other.description != change.description && other.description.exists());
        found
    }

    /// Returns the changes whose entries sort at or after `path`.
    fn changes_from(&self, path: &Path) -> std::slice::Iter<'_, PendingChange> {
        let start = self.changes.partition_point(|change| change.entry.as_path() < path);
        self.changes[start..].iter()
    }
}

fn description_files(dir: &PendingDir) -> Result<Vec<PathBuf>> {
    if !dir.changes().exists() {
        return Ok(Vec::new());
    }
    let mut files = datadir_fs::list(&dir.changes())?;
    // Skip temporary files, which are the only ones with an extension.
    files.retain(|file| file.extension().is_none());
    Ok(files)
}
