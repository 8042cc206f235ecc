//! Finding a key in the search order, and the message for a miss.

mod context;
mod hints;
mod order;
mod renames;
mod spelling;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

pub(crate) use context::{Missing, Search, TestInfo};
use datadir_common::wildcard::Wildcard;
use datadir_fs::error::{Error, Result};
use datadir_fs::key::Key;
use datadir_fs::message::Message;
use datadir_fs::{exists, message};
#[cfg(feature = "golden")]
pub(crate) use order::Root;
#[cfg(feature = "__tool")]
pub(crate) use order::SearchOrder;
pub(crate) use order::TestLocation;
#[cfg(feature = "golden")]
pub(crate) use spelling::near_dir;

impl Search {
    pub fn key(given: &Path) -> Result<Key> {
        Key::new(given, "use `dir()` or `shared_dir()` to get a whole search directory")
    }

    /// The most specific entry for `key`.
    pub fn find(&self, key: &Key) -> Result<Option<PathBuf>> {
        let is_inside = |inner: &PathBuf, outer: &PathBuf| inner.parent() == Some(outer);
        for nested in self.order.dirs.chunk_by(is_inside) {
            for dir in existing(nested)? {
                if let Some(path) = key.find_in_existing(dir)? {
                    return Ok(Some(path));
                }
            }
        }
        Ok(None)
    }

    pub fn require(&self, key: &Key) -> Result<PathBuf> {
        self.find(key)?.ok_or_else(|| self.miss(no_test_data(key), Missing::Input(key)))
    }

    /// The entry for `key` in the folder that holds the case.
    pub fn require_in(&self, dir: &Path, key: &Key) -> Result<PathBuf> {
        let miss = || self.miss_in(&[dir.to_owned()], no_test_data(key), Missing::Sibling(key));
        key.find_in(dir)?.ok_or_else(miss)
    }

    /// The entry for `key` at every level that has one, the most specific first.
    pub fn require_all(&self, key: &Key) -> Result<Vec<PathBuf>> {
        let mut found = Vec::new();
        for dir in &self.order.dirs {
            found.extend(key.find_in(dir)?);
        }
        if found.is_empty() {
            return Err(self.miss(no_test_data(key), Missing::Input(key)));
        }
        Ok(found)
    }

    /// The matching keys, sorted, each with its most specific entry.
    pub fn glob(&self, pattern: &str) -> Result<BTreeSet<(PathBuf, PathBuf)>> {
        let wildcard = parse_glob(pattern)?;
        let mut keys = HashSet::new();
        let mut found = BTreeSet::new();
        for dir in &self.order.dirs {
            if !exists(dir)? {
                continue;
            }
            for key in wildcard.find(dir)? {
                let path = dir.join(&key);
                if !keys.contains(&key) && exists(&path)? {
                    keys.insert(key.clone());
                    found.insert((key, path));
                }
            }
        }
        if found.is_empty() {
            let quoted = Message::key(Path::new(pattern));
            let what = message!("no test data matches {quoted}", quoted);
            return Err(self.miss(what, Missing::Glob(Path::new(pattern))));
        }
        Ok(found)
    }

    /// The most specific folder that exists, other than a shared root.
    pub fn most_specific_dir(&self) -> Result<&Path> {
        let own = self.order.dirs.iter().filter(|dir| !self.order.is_root(dir));
        let what = "no data directory";
        first_dir(own)?.ok_or_else(|| self.miss(what, Missing::OwnDir))
    }

    /// The last shared root that exists.
    pub fn shared_dir(&self) -> Result<&Path> {
        let roots = self.order.roots.iter().rev().map(|root| &root.dir);
        first_dir(roots)?.ok_or_else(|| self.miss("no shared data directory", Missing::SharedRoot))
    }

    /// "`what` for the test", then the folders in order, then whatever may help.
    pub fn miss(&self, what: impl Into<Message>, missing: Missing) -> Error {
        let hints = hints::for_incomplete_checkout(self, &self.order.dirs, missing)
            .unwrap_or_else(|| hints::for_miss(self, missing));
        Error::missing_input(self.describe_miss(&self.order.dirs, what.into(), hints))
    }

    /// The same for a search of other folders than the order's.
    pub fn miss_in(&self, dirs: &[PathBuf], what: impl Into<Message>, missing: Missing) -> Error {
        let hints = hints::for_incomplete_checkout(self, dirs, missing)
            .unwrap_or_else(|| hints::for_miss_in(self, dirs, missing));
        Error::missing_input(self.describe_miss(dirs, what.into(), hints))
    }

    fn describe_miss(&self, dirs: &[PathBuf], what: Message, hints: Vec<Message>) -> Message {
        let mut message = message!("{what} for {test}", what, test = self.test());
        message.push_line(message!(
            "searched these directories, relative to {package}:",
            package = self.location.package
        ));
        for dir in dirs {
            let state = if dir.is_dir() { "" } else { "  (does not exist)" };
            let with_slash = self.location.in_package(dir).join("");
            message.push_line(message!("  {with_slash}{state}", with_slash));
        }
        for hint in hints {
            message.push_line(message!("hint: {hint}", hint));
        }
        message
    }
}

fn no_test_data(key: &Key) -> Message {
    message!("no test data {key}", key)
}

fn parse_glob(pattern: &str) -> Result<Wildcard> {
    let path = Path::new(pattern);
    if path.has_root() || path.iter().any(|name| name == "..") {
        return Err(Error::usage(message!(
            "the pattern {pattern} is not valid: it must be a relative path without `..`",
            pattern = Message::key(path)
        )));
    }
    // The cause quotes a part of the pattern, so all of it counts as a name.
    Wildcard::new(pattern).map_err(|cause| Error::usage(message!("{cause}", cause)))
}

/// Those that exist, of a folder and its parents. It looks from the outside in, because one absent
/// folder answers for all that would be inside it.
fn existing(nested: &[PathBuf]) -> Result<&[PathBuf]> {
    for (index, dir) in nested.iter().enumerate().rev() {
        if !exists(dir)? {
            return Ok(&nested[index + 1..]);
        }
    }
    Ok(nested)
}

fn first_dir<'a>(dirs: impl Iterator<Item = &'a PathBuf>) -> Result<Option<&'a Path>> {
    for dir in dirs {
        if exists(dir)? && dir.is_dir() {
            return Ok(Some(dir));
        }
    }
    Ok(None)
}
