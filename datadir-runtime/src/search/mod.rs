//! Finding a key in the search order.

mod hints;
mod order;

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use hints::Missing;
pub(crate) use order::{Order, Place};

use crate::disk::{self, key::Key, wildcard::Wildcard};
use crate::error::{Error, Result};

/// One test's view of the checked-in data.
#[derive(Debug)]
pub(crate) struct Search {
    pub place: Place,
    pub order: Order,
    /// The test's name, for messages.
    test: String,
    /// Whether the folders have been surveyed, and none was broken.
    is_sound: AtomicBool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Absent,
    Present,
    /// An error only for a request that gets as far as this folder.
    Broken,
}

impl Search {
    pub fn new(place: Place, test: String) -> Self {
        Self { order: Order::new(&place), place, test, is_sound: AtomicBool::new(false) }
    }

    pub fn key(given: &Path) -> Result<Key> {
        Key::new(given, "for a whole folder use `dir()` or `shared_dir()`")
    }

    /// The most specific entry for `key`.
    pub fn find(&self, key: &Key) -> Result<Option<PathBuf>> {
        let survey = if self.is_sound.load(Ordering::Relaxed) { Vec::new() } else { self.survey() };
        for (level, dir) in self.order.dirs.iter().enumerate() {
            let is_worth_a_look = match survey.get(level) {
                Some(State::Absent) => false,
                Some(State::Broken) => exists(dir)?,
                Some(State::Present) | None => true,
            };
            if is_worth_a_look && let Some(path) = probe(dir, key)? {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// A look for a key cannot tell a folder that is a dangling link from one that is absent, so the
    /// first request looks at the folders themselves. That costs little: going from the outside in,
    /// it passes over all that lies below an absent one. Nothing is remembered but the lack of such
    /// links, as folders may appear while the test runs.
    fn survey(&self) -> Vec<State> {
        let mut states = vec![State::Absent; self.order.dirs.len()];
        let mut absent = None;
        for (dir, state) in self.order.dirs.iter().zip(&mut states).rev() {
            if absent.is_none() || dir.parent().map(Path::as_os_str) != absent {
                *state = match exists(dir) {
                    Ok(true) => State::Present,
                    Ok(false) => State::Absent,
                    Err(_) => State::Broken,
                };
            }
            absent = (*state == State::Absent).then_some(dir.as_os_str());
        }
        self.is_sound.store(!states.contains(&State::Broken), Ordering::Relaxed);
        states
    }

    pub fn require(&self, key: &Key) -> Result<PathBuf> {
        match self.find(key)? {
            Some(path) => Ok(path),
            None => Err(self.miss(&format!("no test data {:?}", key.path()), Missing::Input(key))),
        }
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
            return Err(self.miss(&format!("no test data matches {pattern:?}"), Missing::NoKey));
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
        first_folder(roots)?.ok_or_else(|| self.miss("no shared data folder", Missing::NoKey))
    }

    /// "`what` for the test", then the folders in order, then whatever may help.
    pub fn miss(&self, what: &str, missing: Missing) -> Error {
        let package = self.place.package.display();
        let mut message = format!("{what} for {}\nsearched, from {package}:", self.test);
        for dir in &self.order.dirs {
            let state = if dir.is_dir() { "" } else { "  (no such folder)" };
            message += &format!("\n  {}{}{state}", self.place.show(dir), std::path::MAIN_SEPARATOR);
        }
        for hint in hints::for_miss(&self.place, &self.order, missing) {
            message += &format!("\nhint: {hint}");
        }
        Error::new(ErrorKind::NotFound, message)
    }

    /// The folders of the test itself and of its case.
    #[cfg(feature = "golden")]
    pub fn own_dirs(&self) -> impl Iterator<Item = &PathBuf> {
        let below_roots = self.order.roots.iter().map(|root| &root.own);
        self.place.case.iter().chain([&self.order.beside]).chain(below_roots)
    }

    /// Where a new file for `key` goes: in the test's own folder.
    #[cfg(feature = "golden")]
    pub fn new_path(&self, key: &Key) -> PathBuf {
        let roots = &self.order.roots;
        // A `src/data` is more often a module than a folder of test data.
        let src = self.place.package.join("src");
        let in_use = || roots.iter().rfind(|root| root.dir.is_dir() && !root.dir.starts_with(&src));
        let dir = self.own_dirs().find(|dir| dir.is_dir());
        dir.unwrap_or_else(|| &in_use().unwrap_or(self.order.usual_root()).own).join(key.path())
    }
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
    if !key.is_nested() {
        let path = dir.join(key.path());
        return Ok(if exists(&path)? { Some(path) } else { None });
    }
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

/// Anything that leaves the answer in doubt is an error, lest a less specific file stand in.
fn exists(path: &Path) -> Result<bool> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if !metadata.is_symlink() => Ok(true),
        Ok(_) => match fs::metadata(path) {
            Ok(_) => Ok(true),
            Err(cause) => {
                let target = fs::read_link(path).unwrap_or_default();
                let (path, target) = (path.display(), target.display());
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
