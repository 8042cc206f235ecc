//! Tracks which tests of this run rely on which golden files.
//!
//! During an update or a review, a test *claims* each entry that it matches or updates. Later
//! comparisons in the run may not change a claimed entry. Claims are stored in files, one for each
//! entry, because nextest runs each test in a separate process.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;

use datadir_common::journal::Attempt;
use datadir_common::{fields, hash};
use datadir_fs::error::{Context, Result};
use datadir_fs::paths;
use datadir_fs::skips::Skips;

use super::change::EntryKind;
use crate::stored::StoredEntry;
use crate::test_info::TestInfo;

/// One test's claim on an entry, which is stored as a line in the entry's claims file.
struct Claim {
    /// The [`test_label`] of the test that made the claim.
    test_label: String,
    /// The attempt that made the claim, if the test runs under nextest.
    attempt: Option<Attempt>,
    /// The comparison's `skip` patterns. Paths that match them are not claimed.
    skips: Vec<String>,
}

impl Claim {
    fn parse(line: &str) -> Option<Self> {
        let fields = fields::split(line)?;
        let mut texts = fields.iter().map(|field| String::from_utf8_lossy(field).into_owned());
        let test_label = texts.next()?;
        let (test, number) = (texts.next()?.parse().ok(), texts.next()?.parse().ok());
        let attempt = test.zip(number).map(|(test, number)| Attempt { test, number });
        Some(Self { test_label, attempt, skips: texts.collect() })
    }

    fn is_canceled(&self, state_dir: &Path) -> bool {
        self.attempt.is_some_and(|attempt| cancellation_file(state_dir, attempt).exists())
    }

    /// Returns whether this claim is redundant, because `earlier` protects the same files and
    /// cannot be canceled before this one is.
    fn is_covered_by(&self, earlier: &Self) -> bool {
        let id = |attempt: Attempt| (attempt.test, attempt.number);
        let lasts_as_long =
            earlier.attempt.is_none() || earlier.attempt.map(id) == self.attempt.map(id);
        earlier.skips == self.skips && lasts_as_long
    }

    fn append_to(&self, claims_path: &Path) -> io::Result<()> {
        let [test, number] = match self.attempt {
            Some(attempt) => [attempt.test.to_string(), attempt.number.to_string()],
            None => Default::default(),
        };
        let mut line = vec![self.test_label.as_bytes(), test.as_bytes(), number.as_bytes()];
        line.extend(self.skips.iter().map(String::as_bytes));
        let mut file = OpenOptions::new().append(true).create(true).open(claims_path)?;
        file.write_all(fields::line(&line).as_bytes())
    }
}

/// Claims `entry`. Its current contents match the test's output, so later tests must not change
/// them.
pub(crate) fn add(stored: &StoredEntry, entry: &Path, kind: &EntryKind) -> Result<()> {
    let claim = Claim {
        test_label: test_label(stored.test),
        attempt: stored.test.settings.attempt,
        skips: kind.skip_patterns(),
    };
    // Claim both the entry and, if it is a symlink, its target.
    for canonical in [paths::resolve_parent(entry), paths::resolve(entry)] {
        let claims_path = claims_file(&stored.test.state_dir()?, &canonical);
        if !read(&claims_path).iter().any(|earlier| claim.is_covered_by(earlier)) {
            claim.append_to(&claims_path).context("write", &claims_path)?;
        }
    }
    Ok(())
}

/// Claims the key in every search directory. The test relies on the file being missing, so later
/// tests must not create it in any of them.
pub(crate) fn add_absence(stored: &StoredEntry) -> Result<()> {
    for dir in &stored.search_dirs {
        add(stored, &dir.join(stored.key.path()), &EntryKind::File)?;
    }
    Ok(())
}

/// Returns the label of a test that has claimed the file at this canonical path, either directly or
/// as part of a tree that does not skip it.
pub fn find_claiming_test(state_dir: &Path, canonical: &Path) -> Result<Option<String>> {
    for entry in canonical.ancestors() {
        let relative = canonical.strip_prefix(entry).unwrap_or(canonical);
        for claim in read(&claims_file(state_dir, entry)) {
            if !claim.is_canceled(state_dir) && !Skips::new(&claim.skips)?.covers(relative, false) {
                return Ok(Some(claim.test_label));
            }
        }
    }
    Ok(None)
}

/// Cancels all the claims of an attempt, because its output may be wrong.
pub(super) fn cancel(state_dir: &Path, attempt: Attempt) -> Result<()> {
    let file = cancellation_file(state_dir, attempt);
    fs::write(&file, "").context("write", &file)
}

/// Returns the test's name, with enough detail to distinguish its cases from each other.
pub fn test_label(test: &TestInfo) -> String {
    match &test.case {
        // The name is not enough, because the cases `a.js`, `a.ts` and `sub/a.js` are all named
        // `a`.
        Some(case) => format!("{} (at {})", test.full_name, case.relative.display()),
        None => test.runtime.name_as_run(),
    }
}

/// Returns whether `each` or rstest runs the test's function several times.
pub fn is_one_of_several_cases(test: &TestInfo) -> bool {
    let is_rstest_case = |thread: &str| thread.contains(&format!("{}::", test.function));
    test.case.is_some() || thread::current().name().is_some_and(is_rstest_case)
}

/// Returns the path of the file that lists the claims on this canonical path.
fn claims_file(state_dir: &Path, canonical: &Path) -> PathBuf {
    let hash = hash::of_parts(&[paths::bytes(canonical)]);
    state_dir.join(format!("golden-{hash:016x}"))
}

/// Returns the path of the file that exists once the claims of this attempt are canceled.
fn cancellation_file(state_dir: &Path, attempt: Attempt) -> PathBuf {
    state_dir.join(format!("canceled-{:016x}-{}", attempt.test, attempt.number))
}

fn read(claims_path: &Path) -> Vec<Claim> {
    fs::read_to_string(claims_path).unwrap_or_default().lines().filter_map(Claim::parse).collect()
}
