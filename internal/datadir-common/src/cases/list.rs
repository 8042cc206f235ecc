//! The entries of `exclude`, `ignore` or `xfail`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::invalid::InvalidPattern;
use crate::wildcard::{SPECIAL, Wildcard};
use crate::{paths, text};

#[derive(Default)]
pub struct List {
    /// Where the cases' relative paths start.
    base_dir: PathBuf,
    entries: Vec<Entry>,
    /// The entries' indices, by the text before their first wildcard. A case is tried only against those
    /// that it starts like, so a long list costs a few look-ups a case.
    by_start: BTreeMap<Vec<u8>, Vec<usize>>,
    /// The lengths that those texts have.
    lengths: Vec<usize>,
    faults: Vec<String>,
}

pub struct Entry {
    option: &'static str,
    text: String,
    /// The file and line, for one from a list.
    origin: String,
    /// `None` for a plain path.
    glob: Option<Wildcard>,
}

impl List {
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
                self.faults.push(format!("cannot read the list {path} of `{option}`: {cause}"));
                return;
            }
        };
        // Old Macs end a line with CR alone.
        for (index, line) in contents.split(['\n', '\r']).map(str::trim).enumerate() {
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let origin = format!(" ({file}, line {})", index + 1);
            if let Err(message) = self.add(option, line, &origin) {
                self.faults.push(message + &origin);
            }
        }
    }

    fn add(&mut self, option: &'static str, text: &str, origin: &str) -> Result<(), String> {
        // A file's name may look like a glob, as `array[1].json` does.
        let is_glob =
            text.contains(SPECIAL) && fs::symlink_metadata(self.base_dir.join(text)).is_err();
        let glob = is_glob.then(|| Wildcard::new(text)).transpose()?;
        let fixed = if is_glob { text.split(SPECIAL).next().unwrap_or_default() } else { text };
        let start = paths::portable(&paths::normalize(Path::new(fixed)));
        if !self.lengths.contains(&start.len()) {
            self.lengths.push(start.len());
        }
        self.by_start.entry(start).or_default().push(self.entries.len());
        self.entries.push(Entry { option, text: text.into(), origin: origin.into(), glob });
        Ok(())
    }

    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    pub fn first_match(&self, relative: &Path) -> Option<&Entry> {
        self.matches(relative).into_iter().min().map(|index| &self.entries[index])
    }

    pub fn unmatched<'c>(&self, cases: impl Iterator<Item = &'c PathBuf>) -> Vec<&Entry> {
        let mut left: Vec<Option<&Entry>> = self.entries.iter().map(Some).collect();
        for case in cases {
            for index in self.matches(case) {
                left[index] = None;
            }
        }
        left.into_iter().flatten().collect()
    }

    /// The indices of the entries that match a case.
    fn matches(&self, relative: &Path) -> Vec<usize> {
        let path = paths::portable(relative);
        let mut found = Vec::new();
        for &length in &self.lengths {
            let Some(start) = path.get(..length) else { continue };
            for &index in self.by_start.get(start).into_iter().flatten() {
                let is_match = match &self.entries[index].glob {
                    Some(glob) => self.glob_matches(glob, relative),
                    None => start == path,
                };
                if is_match {
                    found.push(index);
                }
            }
        }
        found
    }

    /// Looks at the disk only for a glob that asks for a folder.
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
