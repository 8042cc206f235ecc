//! Detects a change to a checked-in file while a test has its path.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;
use std::{fs, mem};

use datadir_fs::message::Message;
use datadir_fs::warning::Warning;
use datadir_fs::{message, paths, sync};

use super::event::Event;
use crate::config::{CopyMode, TestConfig};
use crate::settings::Update;

/// The checked-in paths that a test has received.
#[derive(Default)]
pub(super) struct WatchedFiles(Mutex<Watched>);

#[derive(Default)]
struct Watched {
    paths: BTreeSet<PathBuf>,
    /// Each of the paths that is a file, with its state when the test first received it.
    files: Vec<(PathBuf, Stamp)>,
}

/// The metadata that shows whether a file has changed.
#[derive(PartialEq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    fn of_file(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        metadata
            .is_file()
            .then(|| Self { size: metadata.len(), modified: metadata.modified().ok() })
    }
}

impl WatchedFiles {
    /// Reacts to an event, and returns the text of a warning for each file that has changed.
    pub fn observe(&self, event: Event, config: &TestConfig) -> Vec<Message> {
        match event {
            Event::Input { path, is_exposed: true, .. } => {
                // During an update, another test may legitimately store its output in the file.
                let is_update = config.settings.update == Update::Now;
                if !is_update && !config.settings.warnings.allows(Warning::ChangedInput) {
                    self.add(path);
                }
                Vec::new()
            }
            Event::BodyFinished => {
                self.take_changed().iter().map(|path| describe_change(path, config.copy)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn add(&self, path: &Path) {
        let mut watched = sync::lock(&self.0);
        if watched.paths.insert(path.to_owned()) {
            watched.files.extend(Stamp::of_file(path).map(|stamp| (path.to_owned(), stamp)));
        }
    }

    /// Stops watching, and returns the files that have changed.
    fn take_changed(&self) -> BTreeSet<PathBuf> {
        let mut changed = BTreeSet::new();
        for (path, stamp) in mem::take(&mut *sync::lock(&self.0)).files {
            if Stamp::of_file(&path) != Some(stamp) {
                changed.insert(path);
            }
        }
        changed
    }
}

/// Returns the text of the warning `changed-input`.
fn describe_change(path: &Path, copy: CopyMode) -> Message {
    let what = if path.exists() { "written to" } else { "removed" };
    let fix = match copy {
        CopyMode::Never => "set the `copy` option on the test that changed it",
        _ => {
            "in copy mode, write to the path that `path` returns instead of the one that `source` \
             returns"
        }
    };
    // Writing to a symlink changes its target, so that is the file to restore.
    let canonical = paths::resolve(path);
    // Git must run in the file's own directory, because that may be in a submodule.
    let dir = canonical.ancestors().skip(1).find(|dir| dir.is_dir()).unwrap_or(&canonical);
    let file = paths::relative(dir, &canonical);
    message!(
        "the checked-in file {path} was {what}, by this test or by one that ran at the same time; \
         {fix}, and undo the change with `git -C \"{dir}\" restore \"{file}\"`",
        path,
        dir,
        file
    )
}
