//! The pending changes, for `cargo datadir` to show, accept and reject.

mod description;

use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Result};
use datadir_fs::lock::Lock;
use datadir_fs::message;
use datadir_fs::warning::{Warning, WarningPolicy};
use description::{Description, EntryState};

use crate::checkout::PendingDir;
use crate::trees::{Leaf, LeafKind};
use crate::update::change::{Action, Shape};
use crate::update::git::IgnoredFiles;
use crate::update::{apply, rules};

/// What one review has put aside.
pub struct Pending {
    dir: PendingDir,
    /// Sorted by entry.
    changes: Vec<PendingChange>,
}

/// One golden file, tree or recording.
#[derive(Clone)]
pub struct PendingChange {
    /// The file that describes it. Without that, it is no longer pending.
    description: PathBuf,
    entry: PathBuf,
    test: String,
    is_new: bool,
    is_recording: bool,
}

/// What decides the warnings of the changes that are accepted.
pub struct WarningChecks {
    warnings: &'static WarningPolicy,
    ignored: IgnoredFiles,
}

/// What there is to say of a change that was stored.
#[derive(Default)]
pub struct Accepted {
    /// Whether the checkout already had the change, so that nothing was written.
    pub was_already_stored: bool,
    /// From the comparison. It follows the entry's path, and is often empty.
    pub detail: String,
    /// Where the old entry is saved, if there was one.
    pub backup: Option<PathBuf>,
    /// Whether the change was to remove the entry.
    pub is_removed: bool,
    /// Whether the old entry was a link.
    pub was_symlink: bool,
    /// For a tree that now holds a file such as a `.gitignore`.
    pub git_note: Option<String>,
}

/// What a change does to one file or link.
pub struct FileChange {
    /// Its real path in the checkout.
    pub path: PathBuf,
    /// What is there now.
    pub old: Option<Contents>,
    /// `None` if it is removed.
    pub new: Option<Contents>,
}

/// One side of a [`FileChange`].
pub enum Contents {
    /// A file, which may be too large to hold in memory.
    File {
        /// Where to read it.
        path: PathBuf,
        /// In bytes.
        size: u64,
        /// Never on Windows.
        is_executable: bool,
    },
    /// A symbolic link.
    Symlink {
        /// As the link spells it.
        target: PathBuf,
    },
}

impl Contents {
    fn of(leaf: Leaf) -> Self {
        match leaf.kind {
            LeafKind::File { is_executable, length } => {
                Self::File { path: leaf.path, size: length, is_executable }
            }
            LeafKind::Link { text } => Self::Symlink { target: text },
        }
    }
}

impl PendingChange {
    /// Its real path in the checkout.
    pub fn entry(&self) -> &Path {
        &self.entry
    }

    /// The test that made it.
    pub fn test(&self) -> &str {
        &self.test
    }

    /// Whether nothing was stored there.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// Whether it comes from `record`, and not from a comparison.
    pub fn is_recording(&self) -> bool {
        self.is_recording
    }
}

impl Pending {
    /// There are no changes if the journal's folder is absent.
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
                is_recording: matches!(change.shape, Shape::Recording),
            });
        }
        changes.sort_by(|one, other| one.entry.cmp(&other.entry).then(one.test.cmp(&other.test)));
        Ok(Self { dir, changes })
    }

    /// How many there are, damaged or not.
    pub fn count(journal: &Path, workspace: &Path) -> Result<usize> {
        Ok(description_files(&PendingDir::new(journal, workspace))?.len())
    }

    /// Those that are still pending, by path.
    pub fn changes(&self) -> Vec<PendingChange> {
        self.changes.iter().filter(|change| change.description.exists()).cloned().collect()
    }

    /// What the change would do to the checkout as that is now. Removals come first.
    pub fn files(&self, change: &PendingChange) -> Result<Vec<FileChange>> {
        let change = self.read(change)?.change;
        let mut stored = apply::stored_leaves(&change.entry, &change.shape)?;
        let mut files = Vec::new();
        for edit in change.edits {
            let path = edit.target(&change.entry);
            let old = stored.remove(&edit.path).map(Contents::of);
            let new = match edit.action {
                Action::Copy(leaf) => Some(Contents::of(leaf)),
                _ => None,
            };
            files.push(FileChange { path, old, new });
        }
        files.sort_by_key(|file| file.new.is_some());
        Ok(files)
    }

    /// Returns `true` if the entry has changed since the review, other than by having the change stored.
    pub fn entry_has_changed(&self, change: &PendingChange) -> Result<bool> {
        Ok(self.read(change)?.entry_state()? == EntryState::Changed)
    }

    /// Returns `true` if the checkout already has the change, so that accepting it writes nothing.
    pub fn is_already_stored(&self, change: &PendingChange) -> Result<bool> {
        Ok(self.read(change)?.entry_state()? == EntryState::AlreadyStored)
    }

    /// For [`accept`](Self::accept). It asks Git about all the changes at once.
    pub fn checks(&self, warnings: &'static WarningPolicy) -> Result<WarningChecks> {
        let mut changes = Vec::new();
        for change in self.changes() {
            changes.push(self.read(&change)?.change);
        }
        Ok(WarningChecks { warnings, ignored: IgnoredFiles::among(&changes) })
    }

    /// Stores the change, unless a rule of an update or a warning under `DATADIR_STRICT` forbids it.
    pub fn accept(
        &self,
        accepted: &PendingChange,
        checks: &WarningChecks,
        new_backup_dir: &dyn Fn() -> Result<PathBuf>,
    ) -> Result<Accepted> {
        // This excludes updates that are running. Not every file system can lock a directory.
        let _lock = Lock::on_dir(&self.dir.workspace).ok();
        let description = self.read(accepted)?;
        let change = &description.change;
        let state = description.entry_state()?;
        rules::check_accepted(change, state == EntryState::Changed)?;
        if state == EntryState::AlreadyStored {
            self.reject(accepted)?;
            return Ok(Accepted { was_already_stored: true, ..Accepted::default() });
        }
        if let Some(text) = checks.ignored.warning(change) {
            let text = message!("{test}: {text}", test = accepted.test, text);
            checks.warnings.emit(Warning::IgnoredByGit, &text)?;
        }
        // A file and a tree around it may both be pending. Storing the one must not block the other.
        let mut neighbours = Vec::new();
        for other in self.overlapping(accepted) {
            let other_description = self.read(other)?;
            if other_description.entry_state()? == EntryState::AsReviewed {
                neighbours.push((&other.description, other_description));
            }
        }
        let applied = apply::store(change, new_backup_dir)?;
        self.reject(accepted)?;
        for (file, description) in neighbours {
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

    /// Drops the change.
    pub fn reject(&self, change: &PendingChange) -> Result<()> {
        fs::remove_file(&change.description).context("remove", &change.description)
    }

    fn read(&self, change: &PendingChange) -> Result<Description> {
        Description::read(&change.description, &self.dir)
    }

    /// The other pending changes at its entry, around it or within it.
    fn overlapping(&self, change: &PendingChange) -> Vec<&PendingChange> {
        let mut found = Vec::new();
        for above in change.entry.ancestors().skip(1) {
            found.extend(self.changes_from(above).take_while(|other| other.entry == above));
        }
        let from_entry = self.changes_from(&change.entry);
        found.extend(from_entry.take_while(|other| other.entry.starts_with(&change.entry)));
        found.retain(|other| other.description != change.description && other.description.exists());
        found
    }

    /// Those whose entries do not sort before `path`.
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
    // Drafts have an extension.
    files.retain(|file| file.extension().is_none());
    Ok(files)
}
