//! Finds the paths that match a glob pattern.
//!
//! The `glob` crate is used to match single file names, but not to walk directories. `glob::glob`
//! skips names that are not UTF-8, and its `**` follows symlinks, even if they form a cycle.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fs::{self, DirEntry};
use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::paths::is_absent;

type Result<T, E = WalkError> = std::result::Result<T, E>;

/// An I/O error that occurred while looking for the matches of a pattern.
#[derive(Debug)]
pub struct WalkError {
    pub action: &'static str,
    pub path: PathBuf,
    pub cause: io::Error,
}

impl fmt::Display for WalkError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "cannot {} {}: {}", self.action, self.path.display(), self.cause)
    }
}

impl std::error::Error for WalkError {}

/// A parsed glob pattern for relative paths.
pub struct Wildcard {
    parts: Vec<Part>,
}

/// One component of a pattern.
enum Part {
    Name(String),
    Glob(glob::Pattern),
    /// `**`, which matches any number of nested directories, including none.
    AnyDirs,
    /// A trailing `/`, which requires the matched path to be a directory.
    Slash,
}

/// The characters that start a wildcard.
pub const SPECIAL: [char; 3] = ['*', '?', '['];

impl Wildcard {
    pub fn new(pattern: &str) -> Result<Self, String> {
        let mut parts = Vec::new();
        for part in pattern.split(std::path::is_separator) {
            match part {
                "" | "." => {}
                "**" => parts.push(Part::AnyDirs),
                _ if part.contains(SPECIAL) => parts.push(glob_part(part)?),
                _ => parts.push(Part::Name(part.to_owned())),
            }
        }
        if let Some(Part::AnyDirs) = parts.last() {
            parts.push(glob_part("*")?);
        }
        if parts.is_empty() {
            return Err(format!("the pattern {pattern:?} does not name a file"));
        }
        if pattern.ends_with(std::path::is_separator) {
            parts.push(Part::Slash);
        }
        Ok(Self { parts })
    }

    /// Returns `true` if [`find`](Self::find) would return this relative path if it existed and had
    /// no symlinks in it. In both methods, a name that starts with a dot matches only if the
    /// pattern has that dot, as in `.*`.
    pub fn matches(&self, path: &Path, is_dir: bool) -> bool {
        let names: Vec<_> = path.iter().map(|name| name.to_string_lossy()).collect();
        matches(&self.parts, &names, is_dir)
    }

    /// Returns the matching paths below `dir`, sorted and relative to it. If `dir` does not exist,
    /// there are no matches.
    pub fn find(&self, dir: &Path) -> Result<Vec<PathBuf>> {
        let mut walk = Walk { root: dir, found: BTreeSet::new() };
        walk.visit(Path::new(""), &self.parts)?;
        Ok(walk.found.into_iter().collect())
    }
}

fn glob_part(part: &str) -> Result<Part, String> {
    match glob::Pattern::new(part) {
        Ok(glob) => Ok(Part::Glob(glob)),
        Err(error) => Err(format!("{part:?} is not valid in a pattern: {}", error.msg)),
    }
}

fn matches(parts: &[Part], names: &[Cow<str>], is_dir: bool) -> bool {
    match (parts, names) {
        ([], []) => true,
        ([Part::Slash], []) => is_dir,
        ([Part::AnyDirs, rest @ ..], [name, deeper @ ..]) => {
            matches(rest, names, is_dir)
                || (!name.starts_with('.') && matches(parts, deeper, is_dir))
        }
        ([Part::Name(wanted), rest @ ..], [name, deeper @ ..]) => {
            wanted == name && matches(rest, deeper, is_dir)
        }
        ([Part::Glob(pattern), rest @ ..], [name, deeper @ ..]) => {
            name_matches(pattern, name) && matches(rest, deeper, is_dir)
        }
        _ => false,
    }
}

fn name_matches(pattern: &glob::Pattern, name: &str) -> bool {
    (!name.starts_with('.') || pattern.as_str().starts_with('.')) && pattern.matches(name)
}

struct Walk<'a> {
    root: &'a Path,
    found: BTreeSet<PathBuf>,
}

impl Walk<'_> {
    /// Matches the remaining `parts` below `at`, which has matched all the earlier parts.
    fn visit(&mut self, at: &Path, parts: &[Part]) -> Result<()> {
        let Some((part, rest)) = parts.split_first() else {
            self.found.insert(at.to_owned());
            return Ok(());
        };
        let dir = self.root.join(at);
        if dir.is_symlink() {
            // A broken symlink is an error, because its target might have contained matches.
            fs::metadata(&dir).map_err(|error| walk_error("follow the symlink", &dir, error))?;
        }
        match part {
            Part::Name(name) => {
                if exists(&dir.join(name))? {
                    self.visit(&at.join(name), rest)?;
                }
            }
            Part::Slash => {
                if dir.is_dir() {
                    self.visit(at, rest)?;
                }
            }
            Part::Glob(glob) => {
                for entry in entries(&dir)? {
                    let name = entry.file_name();
                    if name_matches(glob, &name.to_string_lossy()) {
                        self.visit(&at.join(name), rest)?;
                    }
                }
            }
            Part::AnyDirs => {
                self.visit(at, rest)?;
                for entry in entries(&dir)? {
                    let name = entry.file_name();
                    if !name.to_string_lossy().starts_with('.') && is_real_dir(&entry)? {
                        self.visit(&at.join(name), parts)?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn exists(path: &Path) -> Result<bool> {
    match fs::symlink_metadata(path) {
        Ok(_) => Ok(true),
        Err(error) if is_absent(&error) => Ok(false),
        Err(error) => Err(walk_error("read", path, error)),
    }
}

/// Returns the entries of a directory, or none if the path is missing or is not a directory.
fn entries(dir: &Path) -> Result<Vec<DirEntry>> {
    let listing = match fs::read_dir(dir) {
        Ok(listing) => listing,
        Err(error) if is_absent(&error) => return Ok(Vec::new()),
        Err(error) => return Err(walk_error("read", dir, error)),
    };
    let mut entries = Vec::new();
    for entry in listing {
        entries.push(entry.map_err(|error| walk_error("read", dir, error))?);
    }
    Ok(entries)
}

/// Returns `true` if the entry is a directory. A symlink to a directory does not count.
fn is_real_dir(entry: &DirEntry) -> Result<bool> {
    let kind = entry.file_type().map_err(|error| walk_error("read", &entry.path(), error))?;
    Ok(kind.is_dir())
}

fn walk_error(action: &'static str, path: &Path, cause: io::Error) -> WalkError {
    WalkError { action, path: path.to_owned(), cause }
}
