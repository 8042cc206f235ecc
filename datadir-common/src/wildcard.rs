//! Finds the paths that match a glob.
//!
//! `glob::glob` is not used for the walk: it passes over names that are not UTF-8, and its `**`
//! follows links, round and round if they form a cycle.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub struct Wildcard {
    parts: Vec<Part>,
}

enum Part {
    Name(String),
    Pattern(glob::Pattern),
    /// `**`
    AnyFolders,
    /// A final `/`: what has matched so far must be a folder.
    Slash,
}

pub const SPECIAL: [char; 3] = ['*', '?', '['];

impl Wildcard {
    pub fn new(pattern: &str) -> Result<Self, String> {
        let mut parts = Vec::new();
        for part in pattern.split(std::path::is_separator) {
            parts.push(match part {
                "" | "." => continue,
                "**" => Part::AnyFolders,
                _ if !part.contains(SPECIAL) => Part::Name(part.to_owned()),
                _ => Part::Pattern(glob::Pattern::new(part).map_err(|error| {
                    format!("{part:?} is not valid in a pattern: {}", error.msg)
                })?),
            });
        }
        if let Some(Part::AnyFolders) = parts.last() {
            parts.push(Part::Pattern(glob::Pattern::new("*").expect("a valid pattern")));
        }
        if parts.is_empty() {
            return Err(format!("the pattern {pattern:?} names no file"));
        }
        if pattern.ends_with(std::path::is_separator) {
            parts.push(Part::Slash);
        }
        Ok(Self { parts })
    }

    /// Whether `find` would give this relative path, if it existed. As there, wildcards skip dotfiles.
    pub fn matches(&self, path: &Path, is_folder: bool) -> bool {
        let names: Vec<_> = path.iter().map(|name| name.to_string_lossy()).collect();
        matches(&self.parts, &names, is_folder)
    }

    /// The matches below `folder`, relative to it and sorted. A folder that is not there has none.
    pub fn find(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut found = BTreeSet::new();
        walk(folder, Path::new(""), &self.parts, &mut found)?;
        Ok(found.into_iter().collect())
    }
}

fn matches(parts: &[Part], names: &[Cow<str>], is_folder: bool) -> bool {
    match (parts, names) {
        ([], []) => true,
        ([Part::Slash], []) => is_folder,
        ([Part::AnyFolders, rest @ ..], [name, deeper @ ..]) => {
            matches(rest, names, is_folder)
                || (!name.starts_with('.') && matches(parts, deeper, is_folder))
        }
        ([Part::Name(wanted), rest @ ..], [name, deeper @ ..]) => {
            wanted == name && matches(rest, deeper, is_folder)
        }
        ([Part::Pattern(pattern), rest @ ..], [name, deeper @ ..]) => {
            name_matches(pattern, name) && matches(rest, deeper, is_folder)
        }
        _ => false,
    }
}

fn name_matches(pattern: &glob::Pattern, name: &str) -> bool {
    (!name.starts_with('.') || pattern.as_str().starts_with('.')) && pattern.matches(name)
}

fn walk(base: &Path, at: &Path, parts: &[Part], found: &mut BTreeSet<PathBuf>) -> io::Result<()> {
    let Some((part, rest)) = parts.split_first() else {
        found.insert(at.to_owned());
        return Ok(());
    };
    let folder = base.join(at);
    if folder.is_symlink() {
        // What lies behind a broken link is in doubt, which is not the same as absent.
        fs::metadata(&folder).map_err(|error| failure("follow the link", &folder, &error))?;
    }
    let pattern = match part {
        Part::Name(name) => {
            let next = at.join(name);
            let path = base.join(&next);
            return match if_present(fs::symlink_metadata(&path), &path)? {
                Some(_) => walk(base, &next, rest, found),
                None => Ok(()),
            };
        }
        Part::Slash if folder.is_dir() => return walk(base, at, rest, found),
        Part::Slash => return Ok(()),
        Part::Pattern(pattern) => Some(pattern),
        Part::AnyFolders => {
            walk(base, at, rest, found)?;
            None
        }
    };
    let Some(entries) = if_present(fs::read_dir(&folder), &folder)? else {
        return Ok(());
    };
    for entry in entries {
        let entry = entry?;
        let name = entry.file_name();
        let text = name.to_string_lossy();
        match pattern {
            Some(pattern) if name_matches(pattern, &text) => {
                walk(base, &at.join(&name), rest, found)?;
            }
            None if !text.starts_with('.') && entry.file_type()?.is_dir() => {
                walk(base, &at.join(&name), parts, found)?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn if_present<T>(result: io::Result<T>, path: &Path) -> io::Result<Option<T>> {
    use io::ErrorKind::{InvalidFilename, NotADirectory, NotFound};
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if matches!(error.kind(), NotFound | NotADirectory | InvalidFilename) => {
            Ok(None)
        }
        Err(error) => Err(failure("read", path, &error)),
    }
}

fn failure(action: &str, path: &Path, cause: &io::Error) -> io::Error {
    // Never `NotFound`, which callers may take for a plain miss.
    let kind = Some(cause.kind()).filter(|&kind| kind != io::ErrorKind::NotFound);
    let message = format!("cannot {action} {}: {cause}", path.display());
    io::Error::new(kind.unwrap_or(io::ErrorKind::Other), message)
}
