//! The implementation of `DataDir`'s methods. The functions here return errors, which the public
//! methods turn into panics.

use std::path::{Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::key::Key;
use datadir_fs::message;

use super::data_dir::DataDir;
use crate::copy::{OnDuplicate, OnExisting};
use crate::observers::{Event, Query};
use crate::search::Search;

impl DataDir {
    pub(super) fn request(&self, key: &Path) -> Result<PathBuf> {
        let key = Search::key(key)?;
        let source = self.require(&key)?;
        let dest_of_copy = key.path();
        self.test.provide_path(key.path(), dest_of_copy, source)
    }

    pub(super) fn request_source(&self, key: &Path) -> Result<PathBuf> {
        let key = Search::key(key)?;
        let source = self.require(&key)?;
        self.test.provide_source(key.path(), source)
    }

    pub(super) fn request_reset(&self, key: &Path) -> Result<PathBuf> {
        let key = Search::key(key)?;
        let source = self.input(&key)?;
        self.test.copies().reset(key.path(), &source)
    }

    pub(super) fn request_dir(&self) -> Result<PathBuf> {
        let source = self.test.search().most_specific_dir()?;
        #[cfg(feature = "golden")]
        self.test.report(Event::Queried(Query::Dir(source)))?;
        self.test.provide_path(Path::new(""), Path::new(""), source.to_owned())
    }

    pub(super) fn request_shared_dir(&self) -> Result<PathBuf> {
        let source = self.test.search().shared_dir()?;
        #[cfg(feature = "golden")]
        self.test.report(Event::Queried(Query::SharedDir(source)))?;
        let dest = Path::new(source.file_name().unwrap_or_default());
        self.test.provide_path(Path::new(""), dest, source.to_owned())
    }

    pub(super) fn request_all(&self, pattern: &str) -> Result<Vec<PathBuf>> {
        self.test.report(Event::Queried(Query::Glob(pattern.as_ref())))?;
        let mut paths = Vec::new();
        for (key, source) in self.test.search().glob(pattern)? {
            paths.push(self.test.provide_path(&key, &key, source)?);
        }
        Ok(paths)
    }

    pub(super) fn has(&self, key: &Path) -> Result<bool> {
        let key = Search::key(key)?;
        let found = self.test.search().find(&key)?;
        self.test.report(match &found {
            Some(path) => Event::Found { key: key.path(), path },
            None => Event::NotFound { key: key.path() },
        })?;
        Ok(found.is_some())
    }

    pub(crate) fn read_by<T>(&self, key: &Path, read: fn(&Path) -> Result<T>) -> Result<T> {
        read(&self.path_to_read(key)?)
    }

    /// Returns the file to read for `key`. In copy mode, that may be the test's copy, or a file
    /// that the test has created in a copied directory.
    pub(crate) fn path_to_read(&self, key: &Path) -> Result<PathBuf> {
        let key = Search::key(key)?;
        if let Some(source) = self.test.search().find(&key)? {
            return self.test.path_to_read(key.path(), key.path(), source);
        }
        let added = self.test.copies().added(key.path())?;
        match added {
            Some(path) => Ok(path),
            None => self.require(&key),
        }
    }

    pub(super) fn copy_to_new_dir(&self, key: &Path) -> Result<PathBuf> {
        let key = Search::key(key)?;
        let source = self.input(&key)?;
        let name = key.path().file_name().unwrap_or_default();
        let dest = self.test.dir.new_sibling()?.join(name);
        self.test.copies().copy(&source, &dest, OnExisting::Merge(OnDuplicate::Error))?;
        Ok(dest)
    }

    pub(super) fn merge(&self, key: &Path) -> Result<PathBuf> {
        let key = Search::key(key)?;
        let levels = self.test.search().require_all(&key)?;
        if let Some(file) = levels.first().filter(|first| !first.is_dir()) {
            return Err(Error::usage(message!(
                "cannot overlay {file}: it is a file, and `overlay` merges directories\n\
                 hint: use `copy` to copy a single file",
                file
            )));
        }
        let dest = self.test.dir.new_sibling()?;
        for source in levels.iter().filter(|source| source.is_dir()) {
            self.test.report(Event::Input { key: key.path(), path: source, is_exposed: false })?;
            self.test.copies().copy(source, &dest, OnExisting::Merge(OnDuplicate::Skip))?;
        }
        Ok(dest)
    }

    /// Finds the checked-in entry for `key`, and reports it as an input of the test.
    fn input(&self, key: &Key) -> Result<PathBuf> {
        let source = self.require(key)?;
        self.test.report(Event::Input { key: key.path(), path: &source, is_exposed: false })?;
        Ok(source)
    }

    /// Finds the checked-in entry for `key`. If that fails, this also tells the observers.
    fn require(&self, key: &Key) -> Result<PathBuf> {
        let found = self.test.search().require(key);
        if found.is_err() {
            // `cargo datadir review` needs to know this, because a pending change may create the
            // file.
            self.test.report(Event::NotFound { key: key.path() })?;
        }
        found
    }
}
