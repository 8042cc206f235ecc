//! Tracks the requests whose result could be wrong because the checkout is incomplete.
//!
//! An input that is a Git LFS pointer causes a warning immediately. Everything else is only checked
//! when the test fails, is about to store its output, or has run the builder of `once` or `cached`.

use std::collections::BTreeSet;
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use datadir_common::wildcard::Wildcard;
use datadir_fs::incomplete::{Incomplete, has_pointer_contents};
use datadir_fs::message::Message;
use datadir_fs::sync;
use datadir_fs::warning::{Warning, WarningPolicy};

use super::event::{Event, Origin, Query};

/// The inputs that were requested through `data_dir!()`. They count for every test in the process,
/// because a helper can pass what it reads to any test, for example through a `static`.
static INPUTS_OF_MACROS: LazyLock<Mutex<Unchecked>> = LazyLock::new(Mutex::default);

/// One test's requests that an incomplete checkout could affect.
pub(super) struct MissingData {
    origin: Origin,
    requests: Mutex<Unchecked>,
}

/// The requests that have not been checked yet. Each is checked once, even if the test stores many
/// files.
#[derive(Default)]
struct Unchecked {
    /// The inputs that are directories, or that look like Git LFS pointers.
    inputs: BTreeSet<PathBuf>,
    /// The keys that were not found.
    keys: BTreeSet<PathBuf>,
    /// The patterns that were passed to `glob`.
    patterns: BTreeSet<PathBuf>,
    /// Whether the test called `search_dirs`, and so may have opened any file in the search
    /// directories.
    has_search_dirs: bool,
    /// The result of an earlier check, if it found anything.
    found: Option<Incomplete>,
}

impl MissingData {
    pub fn new(origin: Origin) -> Self {
        Self { origin, requests: Mutex::default() }
    }

    /// Reacts to an event, and returns the text of the warning `lfs-pointer` if it applies.
    pub fn observe(&self, event: Event, policy: &WarningPolicy) -> Option<Message> {
        match event {
            Event::Input { path, .. } => return self.observe_input(path, policy),
            Event::NotFound { key } => {
                sync::lock(&self.requests).keys.insert(key.to_owned());
            }
            Event::Queried(Query::Glob(pattern)) => {
                sync::lock(&self.requests).patterns.insert(pattern.to_owned());
            }
            Event::SearchDirs => sync::lock(&self.requests).has_search_dirs = true,
            _ => {}
        }
        None
    }

    fn observe_input(&self, path: &Path, policy: &WarningPolicy) -> Option<Message> {
        let metadata = path.metadata().ok()?;
        if !metadata.is_dir() && !has_pointer_contents(path, &metadata) {
            return None;
        }
        let requests = match self.origin {
            Origin::Attribute => &self.requests,
            Origin::Macro => &INPUTS_OF_MACROS,
        };
        sync::lock(requests).inputs.insert(path.to_owned());
        if metadata.is_dir() || policy.allows(Warning::LfsPointer) {
            return None;
        }
        Incomplete::check_contents(path).map(|pointer| pointer.describe())
    }

    /// Checks whether an input is a Git LFS pointer, or a lookup has searched an empty submodule.
    /// This can run Git.
    pub fn check(&self, search_dirs: &[PathBuf]) -> Option<Incomplete> {
        let of_test = sync::lock(&self.requests).check(search_dirs);
        of_test.or_else(|| sync::lock(&INPUTS_OF_MACROS).check(&[]))
    }
}

impl Unchecked {
    fn check(&mut self, search_dirs: &[PathBuf]) -> Option<Incomplete> {
        if self.found.is_none() {
            self.found = mem::take(self).find_cause(search_dirs);
        }
        self.found.clone()
    }

    fn find_cause(self, search_dirs: &[PathBuf]) -> Option<Incomplete> {
        let mut inputs = self.inputs;
        let mut searched = Vec::new();
        for dir in search_dirs {
            if self.has_search_dirs {
                inputs.insert(dir.clone());
            }
            for key in &self.keys {
                searched.push(dir.join(key));
            }
            for pattern in &self.patterns {
                searched.extend(paths_visited_by(pattern, dir));
            }
        }
        let of_inputs = inputs.iter().find_map(|input| Incomplete::check_contents(input));
        of_inputs.or_else(|| searched.iter().find_map(|path| Incomplete::check_ancestors(path)))
    }
}

/// Returns the paths below `dir` that a glob pattern looks inside, and the broken symlinks that it
/// matches.
fn paths_visited_by(pattern: &Path, dir: &Path) -> Vec<PathBuf> {
    let mut visited = Vec::new();
    for prefix in pattern.ancestors() {
        let Ok(wildcard) = Wildcard::new(&prefix.to_string_lossy()) else { continue };
        // A final `**` also looks inside the directories that it matches.
        let looks_inside = prefix != pattern || prefix.ends_with("**");
        for found in wildcard.find(dir).unwrap_or_default() {
            let path = dir.join(found);
            if !path.exists() || (looks_inside && path.is_dir()) {
                visited.push(path);
            }
        }
    }
    visited
}
