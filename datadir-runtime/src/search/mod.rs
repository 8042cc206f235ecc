//! Finding a key in the search order.

mod hints;
mod order;

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use datadir_common::wildcard::Wildcard;
pub(crate) use hints::Missing;
pub(crate) use order::{Order, TestLocation};

use crate::disk::{self, key::Key, paths};
use crate::error::{Error, Result, Shown, named, named_key};

/// One test's view of the checked-in data.
#[derive(Debug)]
pub(crate) struct Search {
    pub location: TestLocation<'static>,
    pub order: Order,
    /// The test's name, for messages.
    test: String,
    /// What the first request saw of each folder.
    survey: OnceLock<Vec<Level>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Level {
    Present,
    /// The folder with this index in the order is absent: this one, or one that it would be in.
    Absent(usize),
    /// A dangling link, or unreadable: an error, but only for a request that gets this far.
    Broken,
}

impl Search {
    pub fn new(location: TestLocation<'static>, test: String) -> Self {
        Self { order: Order::new(&location), location, test, survey: OnceLock::new() }
    }

    pub fn test(&self) -> &str {
        &self.test
    }

    pub fn key(given: &Path) -> Result<Key> {
        Key::new(given, "for a whole folder use `dir()` or `shared_dir()`")
    }

    /// The most specific entry for `key`.
    pub fn find(&self, key: &Key) -> Result<Option<PathBuf>> {
        // Folders may appear while a test runs, so each later request checks that an absent one still is.
        let is_first = self.survey.get().is_none();
        let mut still_absent = usize::MAX;
        for (index, level) in self.survey.get_or_init(|| self.survey()).iter().enumerate() {
            let dir = &self.order.dirs[index];
            let is_there = match *level {
                Level::Present => true,
                Level::Absent(outer) if is_first || outer == still_absent => false,
                Level::Absent(outer) if matches!(exists(&self.order.dirs[outer]), Ok(false)) => {
                    still_absent = outer;
                    false
                }
                Level::Absent(_) | Level::Broken => exists(dir)?,
            };
            if is_there && let Some(path) = probe(dir, key)? {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// Looks at the folders themselves, since a look for a key cannot tell a dangling link from an
    /// absent folder. It goes from the outside in: if `tests/cli` is absent, so is `tests/cli/parses`.
    fn survey(&self) -> Vec<Level> {
        let dirs = &self.order.dirs;
        let mut levels = vec![Level::Present; dirs.len()];
        for index in (0..dirs.len()).rev() {
            let is_inside_next =
                || dirs[index].parent().map(Path::as_os_str) == Some(dirs[index + 1].as_os_str());
            levels[index] = match levels.get(index + 1) {
                Some(&absent @ Level::Absent(_)) if is_inside_next() => absent,
                _ => match exists(&dirs[index]) {
                    Ok(true) => Level::Present,
                    Ok(false) => Level::Absent(index),
                    Err(_) => Level::Broken,
                },
            };
        }
        levels
    }

    pub fn require(&self, key: &Key) -> Result<PathBuf> {
        match self.find(key)? {
            Some(path) => Ok(path),
            None => Err(self.miss(&no_test_data(key), Missing::Input(key))),
        }
    }

    /// The entry for `key` in this one folder.
    pub fn require_in(&self, dir: &Path, key: &Key) -> Result<PathBuf> {
        let miss = || self.miss_in(&[dir.to_owned()], &no_test_data(key), Missing::Output(key));
        probe(dir, key)?.ok_or_else(miss)
    }

    /// The entry for `key` at every level that has one, the most specific first.
    pub fn require_all(&self, key: &Key) -> Result<Vec<PathBuf>> {
        self.require(key)?;
        self.order.dirs.iter().filter_map(|dir| probe(dir, key).transpose()).collect()
    }

    /// The matching keys, sorted, each with its most specific entry.
    pub fn glob(&self, pattern: &str) -> Result<BTreeMap<PathBuf, PathBuf>> {
        if Path::new(pattern).has_root() || Path::new(pattern).iter().any(|part| part == "..") {
            let why = "it must be relative and without `..`, like a key";
            return Err(Error::refusal(format!("the pattern {pattern:?} is not valid: {why}")));
        }
        let wildcard = Wildcard::new(pattern).map_err(Error::refusal)?;
        let mut found = BTreeMap::new();
        for dir in &self.order.dirs {
            if !exists(dir)? {
                continue;
            }
            for key in wildcard.find(dir).map_err(|error| Error::described(&error))? {
                let path = dir.join(&key);
                if !found.contains_key(&key) && exists(&path)? {
                    found.insert(key, path);
                }
            }
        }
        if found.is_empty() {
            return Err(self.miss(
                &format!("no test data matches {}", named_key(pattern.as_ref())),
                Missing::NoKey,
            ));
        }
        Ok(found)
    }

    /// The most specific folder that exists, other than a shared root.
    pub fn most_specific_dir(&self) -> Result<&Path> {
        let own = self.order.dirs.iter().filter(|dir| !self.order.is_root(dir));
        first_folder(own)?.ok_or_else(|| {
            self.miss(
                "no data folder, other than a shared one (that is `shared_dir()`),",
                Missing::NoKey,
            )
        })
    }

    /// The last shared root that exists.
    pub fn shared_dir(&self) -> Result<&Path> {
        let roots = self.order.roots.iter().rev().map(|root| &root.dir);
        first_folder(roots)?.ok_or_else(|| self.miss("no shared data folder", Missing::SharedRoot))
    }

    /// "`what` for the test", then the folders in order, then whatever may help.
    pub fn miss(&self, what: &str, missing: Missing) -> Error {
        let hints = hints::for_miss(&self.location, &self.order, missing);
        self.describe_miss(&self.order.dirs, what, &hints)
    }

    /// The same for a search of other folders than the order's.
    pub fn miss_in(&self, dirs: &[PathBuf], what: &str, missing: Missing) -> Error {
        self.describe_miss(
            dirs,
            what,
            hints::other_spelling(&self.location, dirs, missing).as_slice(),
        )
    }

    fn describe_miss(&self, dirs: &[PathBuf], what: &str, hints: &[String]) -> Error {
        let (test, package) = (named(&self.test), self.location.package.shown());
        let mut message = format!("{what} for {test}\nsearched, from {package}:");
        for dir in dirs {
            let state = if dir.is_dir() { "" } else { "  (no such folder)" };
            let dir = paths::in_package(dir, self.location.package).join("");
            message += &format!("\n  {}{state}", dir.shown());
        }
        for hint in hints {
            message += &format!("\nhint: {hint}");
        }
        Error::new(ErrorKind::NotFound, message)
    }

    /// The folders of the test's case and of the test itself.
    pub fn own_dirs(&self) -> impl Iterator<Item = &PathBuf> {
        self.location.case.iter().chain(self.order.own_dirs())
    }

    /// The one of those that new files go to.
    pub fn dir_for_new_files(&self) -> &Path {
        let roots = &self.order.roots;
        // A `src/data` is more often a module than a folder of test data.
        let src = self.location.package.join("src");
        let in_use = || roots.iter().rfind(|root| root.dir.is_dir() && !root.dir.starts_with(&src));
        let dir = self.own_dirs().find(|dir| dir.is_dir());
        dir.unwrap_or_else(|| &in_use().unwrap_or(self.order.usual_root()).own)
    }
}

fn no_test_data(key: &Key) -> String {
    format!("no test data {}", named_key(key.path()))
}

/// The entry for `key` in a folder that may be absent.
pub(crate) fn find_in(dir: &Path, key: &Key) -> Result<Option<PathBuf>> {
    if exists(dir)? { probe(dir, key) } else { Ok(None) }
}

fn first_folder<'a>(dirs: impl Iterator<Item = &'a PathBuf>) -> Result<Option<&'a Path>> {
    for dir in dirs {
        if exists(dir)? && dir.is_dir() {
            return Ok(Some(dir));
        }
    }
    Ok(None)
}

fn probe(dir: &Path, key: &Key) -> Result<Option<PathBuf>> {
    // Name by name, so that a dangling link on the way is seen.
    let mut path = dir.to_owned();
    for name in key.path() {
        path.push(name);
        if !exists(&path)? {
            return Ok(None);
        }
    }
    Ok(Some(path))
}

/// A dangling link or an unreadable folder is an error. Taken as absent, it would give the test a
/// less specific file without a word.
fn exists(path: &Path) -> Result<bool> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if !metadata.is_symlink() => Ok(true),
        Ok(_) => match fs::metadata(path) {
            Ok(_) => Ok(true),
            Err(cause) => {
                let target = fs::read_link(path).unwrap_or_default();
                let (path, target) = (path.shown(), target.shown());
                // Not `NotFound`, which callers may take for a plain miss.
                Err(Error::new(
                    ErrorKind::Other,
                    format!("cannot follow the link {path} to {target}: {cause}"),
                ))
            }
        },
        Err(error) if disk::is_absent(&error) => Ok(false),
        Err(error) => Err(Error::io("look for", path, &error)),
    }
}
