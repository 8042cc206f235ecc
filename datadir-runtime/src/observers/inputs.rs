//! Tracks the checked-in files and directories that a test has requested, and lists them if it
//! fails.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use datadir_fs::incomplete::may_be_lfs_pointer;
use datadir_fs::message::ToMessage;
use datadir_fs::{paths, report};

use super::event::{Ending, Event};

/// The maximum number of inputs that a failure lists, in addition to the case.
const MAX_SHOWN: usize = 10;

#[derive(Default)]
pub(crate) struct Inputs {
    /// The case, under `each`.
    case: Option<PathBuf>,
    /// The inputs, in the order in which they were first requested.
    entries: Vec<PathBuf>,
    /// The same inputs, for lookup. In an unoptimized build, comparing paths is much faster than
    /// hashing them.
    known: BTreeSet<PathBuf>,
}

impl Inputs {
    pub(super) fn new(case: Option<&Path>) -> Self {
        Self { case: case.map(Path::to_owned), ..Self::default() }
    }

    /// Reacts to an event. Returns whether it is a request for an input that is already listed.
    pub(super) fn observe(&mut self, event: Event, package: &Path) -> bool {
        match event {
            Event::Input { path, .. } => return !self.add(path),
            Event::Ended(Ending::Failed | Ending::Unknown) => {
                if let Some(list) = self.describe(package) {
                    report::in_test_output(&list);
                }
            }
            _ => {}
        }
        false
    }

    pub fn contains(&self, entry: &Path) -> bool {
        self.known.contains(entry)
    }

    /// Adds an input, and returns whether it is new.
    fn add(&mut self, entry: &Path) -> bool {
        let is_new = self.known.insert(entry.to_owned());
        if is_new {
            self.entries.push(entry.to_owned());
        }
        is_new
    }

    /// Returns the list for a failure's output, or `None` if there are no inputs.
    fn describe(&self, package: &Path) -> Option<String> {
        let case = self.case.as_deref();
        let mut others: Vec<&Path> = self.entries.iter().map(PathBuf::as_path).collect();
        others.retain(|path| Some(*path) != case);
        let mut lines = String::new();
        for path in case.iter().chain(others.iter().take(MAX_SHOWN)) {
            let relative = paths::relative(package, path);
            let relative = if relative.as_os_str().is_empty() { Path::new(".") } else { &relative };
            lines += &format!("\n  {}", relative.to_message().text());
            if may_be_lfs_pointer(path) {
                lines += "  (a Git LFS pointer, not the file itself: fetch it with `git lfs pull`)";
            }
        }
        if others.len() > MAX_SHOWN {
            lines += &format!("\n  and {} more", others.len() - MAX_SHOWN);
        }
        (!lines.is_empty()).then(|| format!("the test's inputs:{lines}"))
    }
}
