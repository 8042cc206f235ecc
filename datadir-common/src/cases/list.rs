//! The entries of `exclude`, `ignore` or `xfail`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::Mistake;
use crate::wildcard::{SPECIAL, Wildcard};
use crate::{paths, text};

#[derive(Default)]
pub struct List {
    /// Where the cases' relative paths start.
    folder: PathBuf,
    /// Kept apart from the globs, so that a long list costs one look-up a case.
    paths: BTreeMap<PathBuf, Entry>,
    globs: Vec<(Wildcard, Entry)>,
    faults: Vec<String>,
}

pub struct Entry {
    option: &'static str,
    text: String,
    /// The file and line, for one from a list.
    origin: String,
}

impl List {
    pub fn new(
        option: &'static str,
        written: &[String],
        package: &Path,
        folder: &Path,
    ) -> Result<Self, Mistake> {
        let mut list = Self { folder: folder.to_owned(), ..Self::default() };
        for text in written {
            match text.strip_prefix('@') {
                Some(file) => list.add_file(option, file, package),
                None => list
                    .add(Entry { option, text: text.clone(), origin: String::new() })
                    .map_err(|message| Mistake { text: text.clone(), message })?,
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
                return self
                    .faults
                    .push(format!("cannot read the list {path} of `{option}`: {cause}"));
            }
        };
        // Old Macs end a line with CR alone.
        for (index, line) in contents.split(['\n', '\r']).map(str::trim).enumerate() {
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let origin = format!(" ({file}, line {})", index + 1);
            let entry = Entry { option, text: line.to_owned(), origin: origin.clone() };
            if let Err(message) = self.add(entry) {
                self.faults.push(message + &origin);
            }
        }
    }

    fn add(&mut self, entry: Entry) -> Result<(), String> {
        // A file's name may look like a glob, as `array[1].json` does.
        if entry.text.contains(SPECIAL)
            && fs::symlink_metadata(self.folder.join(&entry.text)).is_err()
        {
            self.globs.push((Wildcard::new(&entry.text)?, entry));
        } else {
            self.paths.insert(paths::normalize(Path::new(&entry.text)), entry);
        }
        Ok(())
    }

    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    pub fn first_match(&self, relative: &Path) -> Option<&Entry> {
        let by_glob = || self.globs.iter().find(|(glob, _)| self.glob_matches(glob, relative));
        self.paths.get(relative).or_else(|| Some(&by_glob()?.1))
    }

    fn glob_matches(&self, glob: &Wildcard, relative: &Path) -> bool {
        glob.matches(relative, false)
            || (glob.matches(relative, true) && self.folder.join(relative).is_dir())
    }

    pub fn unmatched(&self, cases: &BTreeSet<PathBuf>) -> Vec<&Entry> {
        let mut unmatched = Vec::new();
        for (path, entry) in &self.paths {
            if !cases.contains(path) {
                unmatched.push(entry);
            }
        }
        for (glob, entry) in &self.globs {
            if !cases.iter().any(|case| self.glob_matches(glob, case)) {
                unmatched.push(entry);
            }
        }
        unmatched
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the entry {:?} of `{}`{}", self.text, self.option, self.origin)
    }
}
