//! Matches cases against the entries of `exclude`, `ignore` or `xfail`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::invalid::InvalidPattern;
use crate::wildcard::{SPECIAL, Wildcard};
use crate::{paths, text};

/// The entries of one option, including those read from `@file` lists.
#[derive(Default)]
pub struct CaseList {
    /// The directory that the cases' paths are relative to.
    base_dir: PathBuf,
    entries: Vec<Entry>,
    /// The indices of the entries, keyed by the text before their first wildcard. A case is
    /// compared only with the entries whose key is a prefix of its path, so even a long list needs
    /// only a few lookups per case.
    by_prefix: HashMap<Vec<u8>, Vec<usize>>,
    /// The distinct lengths of the keys in `by_prefix`.
    prefix_lengths: Vec<usize>,
    /// A message for each `@file` list that could not be read, and for each invalid line in one.
    errors: Vec<String>,
}

pub struct Entry {
    option: &'static str,
    text: String,
    /// A suffix for messages, such as `" (known.txt, line 3)"`. It is empty unless the entry comes
    /// from an `@file` list.
    origin: String,
    /// The parsed pattern, or `None` if the entry is a plain path.
    glob: Option<Wildcard>,
}

impl CaseList {
    pub fn new(
        option: &'static str,
        written: &[String],
        package: &Path,
        base_dir: &Path,
    ) -> Result<Self, InvalidPattern> {
        let mut list = Self { base_dir: base_dir.to_owned(), ..Self::default() };
        for text in written {
            if let Some(file) = text.strip_prefix('@') {
                list.add_file(option, file, package);
            } else if let Err(message) = list.add(option, text, "") {
                return Err(InvalidPattern { text: text.clone(), message });
            }
        }
        Ok(list)
    }

    fn add_file(&mut self, option: &'static str, file: &str, package: &Path) {
        let path = package.join(file);
        let contents = fs::read(&path).map_err(|error| error.to_string());
        let contents = match contents.and_then(|bytes| text::decode(&bytes)) {
            Ok((contents, _)) => contents,
            Err(cause) => {
                let path = path.display();
                self.errors
                    .push(format!("cannot read the list file {path} for `{option}`: {cause}"));
                return;
            }
        };
        // Classic Mac OS uses a lone CR as its line ending.
        for (index, line) in contents.split(['\n', '\r']).map(str::trim).enumerate() {
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let origin = format!(" ({file}, line {})", index + 1);
            if let Err(message) = self.add(option, line, &origin) {
                self.errors.push(message + &origin);
            }
        }
    }

    fn add(&mut self, option: &'static str, text: &str, origin: &str) -> Result<(), String> {
        // A file name such as `array[1].json` looks like a glob, so check whether the file exists.
        let is_glob =
            text.contains(SPECIAL) && fs::symlink_metadata(self.base_dir.join(text)).is_err();
        let glob = is_glob.then(|| Wildcard::new(text)).transpose()?;
        let fixed = if is_glob { text.split(SPECIAL).next().unwrap_or_default() } else { text };
        let prefix = paths::portable(&paths::normalize(Path::new(fixed)));
        if !self.prefix_lengths.contains(&prefix.len()) {
            self.prefix_lengths.push(prefix.len());
        }
        self.by_prefix.entry(prefix).or_default().push(self.entries.len());
        self.entries.push(Entry { option, text: text.into(), origin: origin.into(), glob });
        Ok(())
    }

    pub fn errors(&self) -> &[String] {
        &self.errors
    }

    pub fn first_match(&self, relative: &Path) -> Option<&Entry> {
        self.matches(relative).into_iter().min().map(|index| &self.entries[index])
    }

    /// Returns the entries that match none of the cases.
    pub fn unmatched<'c>(&self, cases: impl Iterator<Item = &'c PathBuf>) -> Vec<&Entry> {
        let mut is_matched = vec![false; self.entries.len()];
        for case in cases {
            for index in self.matches(case) {
                is_matched[index] = true;
            }
        }
        let mut unmatched = Vec::new();
        for (index, entry) in self.entries.iter().enumerate() {
            if !is_matched[index] {
                unmatched.push(entry);
            }
        }
        unmatched
    }

    /// Returns the indices of the entries that match a case.
    fn matches(&self, relative: &Path) -> Vec<usize> {
        let path = paths::portable(relative);
        let mut found = Vec::new();
        for &length in &self.prefix_lengths {
            let Some(prefix) = path.get(..length) else { continue };
            let Some(indices) = self.by_prefix.get(prefix) else { continue };
            for &index in indices {
                let is_match = match &self.entries[index].glob {
                    Some(glob) => self.glob_matches(glob, relative),
                    None => prefix == path,
                };
                if is_match {
                    found.push(index);
                }
            }
        }
        found
    }

    /// Returns `true` if the glob matches the case. A glob that ends in `/` matches only
    /// directories, so only such a glob needs to access the file system.
    fn glob_matches(&self, glob: &Wildcard, relative: &Path) -> bool {
        glob.matches(relative, false)
            || (glob.matches(relative, true) && self.base_dir.join(relative).is_dir())
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the entry {:?} of `{}`{}", self.text, self.option, self.origin)
    }
}
