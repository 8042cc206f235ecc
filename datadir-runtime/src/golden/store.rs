//! A golden entry on disk: where it is, and the only code that writes to the checkout.

use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread;

use tempfile::NamedTempFile;

use super::guard;
use crate::context::Test;
use crate::disk::{self, key::Key, lock::Lock, paths};
use crate::error::{Context, Error, Result};
use crate::search::{Missing, Search};
use crate::{platform, report};

pub(super) struct Entry<'a> {
    pub test: &'a Test,
    pub key: Key,
    /// Where it is, or would go.
    pub path: PathBuf,
    pub exists: bool,
    /// Held in an updating run, from before the entry is looked for until it is written.
    update: Option<Lock>,
}

impl<'a> Entry<'a> {
    pub fn find(test: &'a Test, key: &Path) -> Result<Self> {
        let key = Search::key(key)?;
        let update = if test.settings.golden.update {
            Some(Lock::exclusive(&test.run()?.state("golden.lock"))?)
        } else {
            None
        };
        let found = test.search().find(&key)?;
        let exists = found.is_some();
        let path = found.unwrap_or_else(|| test.search().new_path(&key));
        Ok(Self { test, key, path, exists, update })
    }

    pub fn is_updating(&self) -> bool {
        self.update.is_some()
    }

    /// The folder of the search order that it lies in.
    pub fn search_dir(&self) -> &Path {
        self.path.ancestors().nth(self.key.path().iter().count()).unwrap_or(&self.path)
    }

    /// Whether that is the folder of the test itself, or of its case.
    pub fn is_own(&self) -> bool {
        self.test.search().own_dirs().any(|dir| dir == self.search_dir())
    }

    pub fn refuse(&self, why: &str) -> Result<()> {
        Err(Error::refusal(format!("cannot update {}: {why}", self.path.display())))
    }

    /// The test's output is what the entry holds.
    pub fn accept(&self) -> Result<()> {
        if self.is_updating() {
            // Later tests must not rewrite what this one relies on: the entry, or what it links to.
            for path in [paths::locate(&self.path), paths::resolve(&self.path)] {
                let claim = self.claim_file(&path)?;
                if !claim.exists() {
                    fs::write(&claim, self.claimant()).context("write", &claim)?;
                }
            }
        }
        Ok(())
    }

    /// Fails if an earlier test in this run relies on what is at `path`, or on a tree around it.
    pub fn require_unclaimed(&self, path: &Path) -> Result<()> {
        for above in paths::locate(path).ancestors() {
            if let Ok(earlier) = fs::read_to_string(self.claim_file(above)?) {
                return Err(Error::refusal(format!(
                    "two tests expect different content in {}:\n  {earlier}\n  {}\n\
                     give each its own file, or make the output the same each time",
                    path.display(),
                    self.claimant()
                )));
            }
        }
        Ok(())
    }

    fn claim_file(&self, real: &Path) -> Result<PathBuf> {
        Ok(self.test.run()?.state(&format!("golden-{:016x}", paths::hash(&[paths::bytes(real)]))))
    }

    fn claimant(&self) -> String {
        // The harness names the thread after the test, which tells rstest's cases apart.
        match thread::current().name() {
            Some(name)
                if name.contains(&format!("{}::", self.test.function))
                    && self.test.case.is_none() =>
            {
                format!("{} (as {name})", self.test.full_name())
            }
            _ => self.test.full_name(),
        }
    }

    /// Makes these bytes the entry.
    pub fn update(&self, bytes: &[u8], remark: &str) -> Result<()> {
        guard::require_data(self, self.exists.then_some(&*self.path).into_iter())?;
        self.require_unclaimed(&self.path)?;
        let was_link = self.path.is_symlink();
        let permissions =
            disk::inspect(&self.path)?.filter(fs::Metadata::is_file).map(|old| old.permissions());
        replace(&self.path, &mut &*bytes, permissions)?;
        self.announce(if was_link {
            " (the link is now a file; its target is unchanged)"
        } else {
            remark
        });
        self.accept()
    }

    pub fn announce(&self, remark: &str) {
        let verb = if self.exists { "updated" } else { "created" };
        report::notice(&format!("{verb} {}{remark}", self.path.display()));
    }

    /// A new place for the actual output, outside the test's folder, which a test may be comparing.
    pub fn place_for_actual(&self) -> Result<PathBuf> {
        let folder = self.test.run()?.new_folder(&format!("{}-actual", self.test.function))?;
        Ok(folder.join(self.path.file_name().unwrap_or_default()))
    }

    /// The failure for output that differs, or for an entry that is missing.
    pub fn mismatch(&self, details: &str, saved: Result<PathBuf>) -> Error {
        let saved = match saved {
            Ok(path) => format!("actual output: {}", path.display()),
            Err(error) => format!("the actual output was not saved: {error}"),
        };
        let (search, key) = (self.test.search(), self.key.path());
        let message = if self.exists {
            let caution =
                if self.is_own() { "" } else { " (other tests may share the stored one)" };
            format!(
                "the output differs from {}\n{details}{saved}\nto accept it, run again with DATADIR_UPDATE=1{caution}",
                self.path.display()
            )
        } else {
            let miss = search.miss(&format!("no golden file {key:?}"), Missing::Output(&self.key));
            format!(
                "{miss}\n{saved}\nto create {}, run again with DATADIR_UPDATE=1",
                search.place.show(&self.path)
            )
        };
        Error::new(ErrorKind::InvalidData, message)
    }
}

/// Leaves the old file or the new one, never a part. A link at `path` is replaced, not followed.
pub(super) fn replace(
    path: &Path,
    contents: &mut dyn io::Read,
    permissions: Option<Permissions>,
) -> Result<()> {
    let draft = draft_for(path, contents, permissions).context("write", path)?;
    // Not `persist`, which on Windows fails while anyone has the old file open.
    let draft = draft.into_temp_path();
    fs::rename(&draft, path).context("write", path)
}

/// `like` is the link that is being stored.
pub(super) fn replace_with_link(path: &Path, text: &Path, like: &Path) -> Result<()> {
    let draft =
        draft_beside(path, |draft| platform::symlink(text, draft, like)).context("write", path)?;
    fs::rename(draft.path(), path).context("write", path)
}

/// Like [`replace`], but whoever comes first wins; returns whether that was this caller.
pub(super) fn create(path: &Path, mut contents: &[u8]) -> Result<bool> {
    match draft_for(path, &mut contents, None).context("write", path)?.persist_noclobber(path) {
        Ok(_) => Ok(true),
        Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => Ok(false),
        Err(failure) => Err(Error::io("write", path, &failure.error)),
    }
}

fn draft_for(
    path: &Path,
    contents: &mut dyn io::Read,
    permissions: Option<Permissions>,
) -> io::Result<NamedTempFile> {
    // Opened by us, so that a new file gets the usual permissions and not a temporary file's.
    let mut draft =
        draft_beside(path, |draft| OpenOptions::new().write(true).create_new(true).open(draft))?;
    io::copy(contents, draft.as_file_mut())?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    Ok(draft)
}

/// A dotfile, so that `each` and `glob` pass over one that a killed update leaves behind.
fn draft_beside<T>(
    path: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    tempfile::Builder::new().prefix(".datadir-").suffix(".tmp").make_in(folder, make)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{TmpPath, datadir};

    #[datadir(crate = crate)]
    #[test]
    fn writes_leave_no_draft_and_the_first_recording_wins(tmp: TmpPath) {
        let path = tmp.join("new/file");
        assert!(create(&path, b"first").unwrap() && !create(&path, b"second").unwrap());
        assert_eq!(fs::read(&path).unwrap(), b"first");
        replace(&path, &mut &b"third"[..], None).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"third");
        assert_eq!(disk::list(&tmp.join("new")).unwrap(), [path]);
    }
}
