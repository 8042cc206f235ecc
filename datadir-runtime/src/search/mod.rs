//! Looks up keys in a test's search directories, and builds the error if a lookup fails.

mod context;
mod hints;
mod order;
mod renames;
mod spelling;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

pub(crate) use context::{HintContext, Missing, Search};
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
pub(crate) use spelling::similar_dir;

impl Search {
    /// Validates a key for an input.
    pub fn key(given: &Path) -> Result<Key> {
        Key::new(given, "use `dir()` or `shared_dir()` to get a whole search directory")
    }

    /// Returns the most specific entry for `key`, if there is one.
    pub fn find(&self, key: &Key) -> Result<Option<PathBuf>> {
        // Nested directories are grouped, so that one check skips them all if the outermost is
        // missing.
        let is_child_of = |inner: &PathBuf, outer: &PathBuf| inner.parent() == Some(outer);
        for nested in self.order.dirs.chunk_by(is_child_of) {
            for dir in existing(nested)? {
                if let Some(path) = key.find_in_existing(dir)? {
                    return Ok(Some(path));
                }
            }
        }
        Ok(None)
    }

    /// Like [`find`](Self::find), but a missing key is an error.
    pub fn require(&self, key: &Key) -> Result<PathBuf> {
        self.find(key)?.ok_or_else(|| self.not_found(no_test_data(key), Missing::Input(key)))
    }

    /// Returns the entry for `key` in `dir`, which is the directory that contains the case.
    pub fn require_in(&self, dir: &Path, key: &Key) -> Result<PathBuf> {
        let not_found =
            || self.not_found_in(&[dir.to_owned()], no_test_data(key), Missing::Sibling(key));
        key.find_in(dir)?.ok_or_else(not_found)
    }

    /// Returns the entry for `key` in every search directory that has one, the most specific first.
    pub fn require_all(&self, key: &Key) -> Result<Vec<PathBuf>> {
        let mut found = Vec::new();
        for dir in &self.order.dirs {
            found.extend(key.find_in(dir)?);
        }
        if found.is_empty() {
            return Err(self.not_found(no_test_data(key), Missing::Input(key)));
        }
        Ok(found)
    }

    /// Returns the keys that match the pattern, each with the path of its most specific entry.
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
            return Err(self.not_found(what, Missing::Glob(Path::new(pattern))));
        }
        Ok(found)
    }

    /// Returns the most specific search directory that exists and is not a shared root.
    pub fn most_specific_dir(&self) -> Result<&Path> {
        let non_roots = self.order.dirs.iter().filter(|dir| !self.order.is_root(dir));
        let what = "no data directory";
        first_dir(non_roots)?.ok_or_else(|| self.not_found(what, Missing::DataDir))
    }

    /// Returns the most general shared root that exists, which is the last in the search order.
    pub fn shared_dir(&self) -> Result<&Path> {
        let roots = self.order.roots.iter().rev().map(|root| &root.dir);
        first_dir(roots)?
            .ok_or_else(|| self.not_found("no shared data directory", Missing::SharedRoot))
    }

    /// Returns the error for a failed lookup. The message starts with `what`, lists the search
    /// directories, and ends with any hints.
    pub fn not_found(&self, what: impl Into<Message>, missing: Missing) -> Error {
        let hints = hints::for_incomplete_checkout(self, &self.order.dirs, missing)
            .unwrap_or_else(|| hints::for_all_dirs(self, missing));
        Error::missing_input(self.describe_not_found(&self.order.dirs, what.into(), hints))
    }

    /// Like [`not_found`](Self::not_found), for a lookup in `dirs` instead of the search
    /// directories.
    pub fn not_found_in(
        &self,
        dirs: &[PathBuf],
        what: impl Into<Message>,
        missing: Missing,
    ) -> Error {
        let hints = hints::for_incomplete_checkout(self, dirs, missing)
            .unwrap_or_else(|| hints::for_dirs(self, dirs, missing));
        Error::missing_input(self.describe_not_found(dirs, what.into(), hints))
    }

    fn describe_not_found(&self, dirs: &[PathBuf], what: Message, hints: Vec<Message>) -> Message {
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
    // The cause quotes the user's glob. It is passed as an argument of `message!`, so that words in
    // the glob cannot satisfy `#[should_panic(expected = ...)]`.
    Wildcard::new(pattern).map_err(|cause| Error::usage(message!("{cause}", cause)))
}

/// Returns the directories in `nested` that exist.
///
/// `nested` must go from the innermost directory to the outermost, as in `a/b/c`, `a/b`, `a`. One
/// missing directory then rules out all those before it.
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
