//! Detects stale changes, which a test may no longer produce because source code or an input
//! differs from the baseline.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use datadir_fs::paths;
use datadir_golden::review::PendingChange;

use super::baseline::{self, Baseline, Hashes};
use crate::journal::Invocation;
use crate::workspace::Workspace;

/// The canonical paths of the inputs and golden files of one test or case.
struct TestFiles {
    inputs: BTreeSet<PathBuf>,
    goldens: HashSet<PathBuf>,
}

/// Maps the path of each input to the tests that use it, as indices into the result of
/// [`tests_with_changes`].
type TestsByInput = BTreeMap<PathBuf, Vec<usize>>;

/// The source files and inputs that have changed since the review, and the tests that they affect.
#[derive(Default)]
pub struct Staleness {
    changed_source: Option<PathBuf>,
    /// Maps the index of each test with a changed input to one such file.
    changed_inputs: HashMap<usize, PathBuf>,
    tests_by_golden: HashMap<PathBuf, Vec<usize>>,
    /// The inputs to check when a golden file is stored, and the tests whose changes then become
    /// stale. A test is not listed for an input directory that contains its own golden files,
    /// because accepting one of those files would make the test's other changes stale.
    golden_watchers: TestsByInput,
}

impl Staleness {
    /// Compares the checkout with the baseline. Each source file and input is read once.
    pub fn find(
        baseline: &Baseline,
        changes: &[PendingChange],
        invocations: &[Invocation],
        workspace: &Workspace,
    ) -> Self {
        let tests = tests_with_changes(changes, invocations);
        let mut staleness = Self::default();
        let mut watchers = TestsByInput::new();
        for (index, test) in tests.iter().enumerate() {
            for golden in &test.goldens {
                staleness.tests_by_golden.entry(golden.clone()).or_default().push(index);
            }
            let above_goldens: HashSet<&Path> =
                test.goldens.iter().flat_map(|golden| golden.ancestors().skip(1)).collect();
            for input in &test.inputs {
                watchers.entry(input.clone()).or_default().push(index);
                if !above_goldens.contains(input.as_path()) {
                    staleness.golden_watchers.entry(input.clone()).or_default().push(index);
                }
            }
        }

        let is_golden = |file: &Path| file.ancestors().any(|path| baseline.goldens.contains(path));
        let is_recording = |file: &Path| baseline.recordings.contains(file);
        let sources = baseline::hash_sources(workspace);
        // Accepting a golden file such as `expected.rs` does not count as a change to the source.
        staleness.changed_source = differences(&baseline.sources, &sources)
            .find(|file| !is_golden(file) && !is_recording(file))
            .map(Path::to_owned);

        let inputs = baseline::hash_inputs(watchers.keys(), workspace);
        for file in differences(&baseline.inputs, &inputs) {
            if is_golden(file) {
                // An earlier command may have accepted this file, so treat it as stored.
                staleness.note_stored(file);
            } else if !is_recording(file) {
                mark_changed(&mut watchers, file, &mut staleness.changed_inputs);
            }
        }
        staleness
    }

    /// Returns the file that makes `change` stale, if there is one.
    pub fn cause(&self, change: &PendingChange) -> Option<&Path> {
        if change.is_recording() {
            return None;
        }
        let mut tests = self.tests_by_golden.get(change.entry()).into_iter().flatten();
        let changed_input = tests.find_map(|test| self.changed_inputs.get(test));
        changed_input.or(self.changed_source.as_ref()).map(PathBuf::as_path)
    }

    /// Records that a golden file, or a file in a golden tree, has been written or removed.
    pub fn note_stored(&mut self, file: &Path) {
        mark_changed(&mut self.golden_watchers, file, &mut self.changed_inputs);
    }

    /// Returns `true` if storing `entry` can make a change stale, because that change's test has an
    /// input at, inside or above `entry`.
    pub fn affects_an_input(&self, entry: &Path) -> bool {
        let next = self.golden_watchers.range(entry.to_owned()..).next();
        next.is_some_and(|(input, _)| input.starts_with(entry))
            || entry.ancestors().any(|dir| self.golden_watchers.contains_key(dir))
    }
}

/// Records `file` as a changed input of every test that uses it or a directory above it.
///
/// One cause per test is enough, so the matching inputs are removed from `watchers`. This keeps the
/// cost low when many files in one directory have changed.
fn mark_changed(
    watchers: &mut TestsByInput,
    file: &Path,
    changed_inputs: &mut HashMap<usize, PathBuf>,
) {
    for input in file.ancestors() {
        for test in watchers.remove(input).unwrap_or_default() {
            changed_inputs.entry(test).or_insert_with(|| file.to_owned());
        }
    }
}

/// Returns the files that were changed, removed or added.
fn differences<'h>(before: &'h Hashes, now: &'h Hashes) -> impl Iterator<Item = &'h Path> {
    let changed = before.keys().filter(|&file| before.get(file) != now.get(file));
    let added = now.keys().filter(|&file| !before.contains_key(file));
    changed.chain(added).map(PathBuf::as_path)
}

/// Hashes the inputs of the tests that made these changes, for a [`Baseline`].
pub fn hash_test_inputs(
    changes: &[PendingChange],
    invocations: &[Invocation],
    workspace: &Workspace,
) -> Hashes {
    let tests = tests_with_changes(changes, invocations);
    baseline::hash_inputs(tests.iter().flat_map(|test| &test.inputs), workspace)
}

/// Returns the files of each test that compared its output with the entry of one of these changes.
fn tests_with_changes(changes: &[PendingChange], invocations: &[Invocation]) -> Vec<TestFiles> {
    // Each `data_dir!()` call in a function is a separate invocation, but they form one test.
    let mut by_test: BTreeMap<_, Vec<&Invocation>> = BTreeMap::new();
    for invocation in invocations {
        let identity = (invocation.site.package, invocation.name(), &invocation.case);
        by_test.entry(identity).or_default().push(invocation);
    }
    let entries: HashSet<&Path> = changes.iter().map(PendingChange::entry).collect();
    let mut tests = Vec::new();
    for invocations in by_test.into_values() {
        let goldens = invocations.iter().flat_map(|invocation| invocation.goldens());
        let goldens: HashSet<_> = goldens.map(|used| paths::resolve_parent(&used.path)).collect();
        if goldens.iter().any(|golden| entries.contains(golden.as_path())) {
            let inputs = invocations.iter().flat_map(|invocation| invocation.inputs());
            let inputs = inputs.map(|used| paths::resolve(&used.path)).collect();
            tests.push(TestFiles { inputs, goldens });
        }
    }
    tests
}
