//! Atomic writes: an entry is made under a unique name, and renamed into place once it is whole.

use std::fs::{self, File};
use std::io::{self, Read};
use std::mem;
use std::path::{Path, PathBuf};

use super::{remove, unique_name};
use crate::error::{Context, Result};
use crate::platform;

/// A file, link or folder that is removed on drop, unless it has been put in its place.
///
/// It holds no open handle, since one tree may have thousands of drafts at a time.
pub(crate) struct TempEntry {
    /// Empty once it has been put in its place.
    path: PathBuf,
}

impl TempEntry {
    /// `create` makes the entry at the path that it is given, and fails if something is there.
    pub fn make(dir: &Path, create: impl FnMut(&Path) -> io::Result<()>) -> io::Result<Self> {
        Ok(Self { path: unique_name::create_temporary(dir, create)? })
    }

    /// A file with the usual permissions of a new one.
    pub fn file(dir: &Path, contents: &mut dyn Read) -> io::Result<Self> {
        let temp = Self::make(dir, |path| File::create_new(path).map(drop))?;
        io::copy(contents, &mut File::options().write(true).open(temp.path())?)?;
        Ok(temp)
    }

    pub fn link(dir: &Path, text: &Path, to_dir: bool) -> io::Result<Self> {
        Self::make(dir, |path| platform::symlink(text, path, to_dir))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Puts it at `target`, in place of any file or link there. If that fails, the old entry stays.
    pub fn persist(mut self, target: &Path) -> io::Result<()> {
        if let Err(refusal) = fs::rename(&self.path, target) {
            // No rename puts a folder in a file's place, nor on Windows replaces a read-only file.
            let is_file_or_link = fs::symlink_metadata(target).is_ok_and(|old| !old.is_dir());
            if !is_file_or_link {
                return Err(refusal);
            }
            self.replace_in_two_steps(target)?;
        }
        mem::take(&mut self.path);
        Ok(())
    }

    fn replace_in_two_steps(&self, target: &Path) -> io::Result<()> {
        let old = unique_name::move_aside(target, target.parent().unwrap_or(target))?;
        let Err(cause) = fs::rename(&self.path, target) else {
            let _ = platform::unlink(&old);
            return Ok(());
        };
        if fs::rename(&old, target).is_err() {
            let cause_and_place = format!("{cause}; the old one is now {}", old.display());
            return Err(io::Error::new(cause.kind(), cause_and_place));
        }
        Err(cause)
    }
}

impl Drop for TempEntry {
    fn drop(&mut self) {
        if !self.path.as_os_str().is_empty() {
            let _ = remove::all(&self.path);
        }
    }
}

/// Writes a file so that no reader sees a part of it, even if the process is killed.
pub(crate) fn write(path: &Path, mut contents: &[u8]) -> Result<()> {
    let dir = path.parent().unwrap_or(path);
    let temp = TempEntry::file(dir, &mut contents).context("write", path)?;
    temp.persist(path).context("write", path)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::disk;
    use crate::{TmpPath, datadir};

    fn temp_file(dir: &Path, text: &str) -> TempEntry {
        TempEntry::file(dir, &mut text.as_bytes()).unwrap()
    }

    #[datadir(crate = crate)]
    #[test]
    fn a_draft_is_a_dotfile_with_the_usual_permissions_until_it_is_dropped(tmp: TmpPath) {
        let usual = tmp.write("usual", "");
        let temp = temp_file(&tmp, "new");
        assert!(unique_name::is_temporary(temp.path()) && !unique_name::is_temporary(&usual));
        let permissions = |path: &Path| fs::metadata(path).unwrap().permissions();
        assert_eq!(permissions(temp.path()), permissions(&usual));
        drop(temp);
        assert_eq!(disk::list(&tmp).unwrap(), [usual]);
    }

    #[datadir(crate = crate)]
    #[test]
    fn a_read_only_file_is_replaced_by_another(tmp: TmpPath) {
        let target = tmp.write("target", "old");
        let temp = temp_file(&tmp, "new");
        let mut read_only = fs::metadata(&target).unwrap().permissions();
        read_only.set_readonly(true);
        fs::set_permissions(&target, read_only.clone()).unwrap();
        fs::set_permissions(temp.path(), read_only).unwrap();

        temp.persist(&target).unwrap();
        assert_eq!(tmp.read("target"), b"new");
        assert!(fs::metadata(&target).unwrap().permissions().readonly());
        assert_eq!(disk::list(&tmp).unwrap(), [target]);
    }

    #[datadir(crate = crate)]
    #[test]
    fn the_old_file_stays_when_the_rename_fails_twice(tmp: TmpPath) {
        let target = tmp.write("target", "old");
        let temp = temp_file(&tmp, "new");
        fs::remove_file(temp.path()).unwrap();

        assert_eq!(temp.persist(&target).unwrap_err().kind(), io::ErrorKind::NotFound);
        assert_eq!(tmp.read("target"), b"old");
        assert_eq!(disk::list(&tmp).unwrap(), [target]);
    }

    #[datadir(crate = crate)]
    #[test]
    fn a_dir_may_replace_a_file_but_is_never_replaced(tmp: TmpPath) {
        let target = tmp.write("target", "old");
        TempEntry::make(&tmp, |path| fs::create_dir(path)).unwrap().persist(&target).unwrap();
        let inner = tmp.write("target/inner", "");

        temp_file(&tmp, "new").persist(&target).unwrap_err();
        assert!(inner.is_file());
        assert_eq!(disk::list(&tmp).unwrap(), [target]);
    }
}
