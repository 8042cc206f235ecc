//! Which tests of this run rely on which stored entries. The notes are files, as nextest runs each
//! test in a process of its own.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;

use datadir_common::journal::Attempt;
use datadir_common::{fields, hash};
use datadir_fs::error::{Context, Result};
use datadir_fs::paths;
use datadir_fs::skips::Skips;

use super::change::Shape;
use crate::stored::StoredEntry;
use crate::test::Test;

/// One line of an entry's note.
struct Claim {
    claimant: String,
    /// The attempt that made the claim, if the test runs under nextest.
    attempt: Option<Attempt>,
    /// The patterns of `skip`. What they leave out is not claimed.
    skips: Vec<String>,
}

impl Claim {
    fn parse(line: &str) -> Option<Self> {
        let fields = fields::split(line)?;
        let mut texts = fields.iter().map(|field| String::from_utf8_lossy(field).into_owned());
        let claimant = texts.next()?;
        let (test, number) = (texts.next()?.parse().ok(), texts.next()?.parse().ok());
        let attempt = test.zip(number).map(|(test, number)| Attempt { test, number });
        Some(Self { claimant, attempt, skips: texts.collect() })
    }

    /// Returns whether `current` is a retry of the attempt that made this claim, which voids it.
    fn is_retried_by(&self, current: Option<Attempt>) -> bool {
        let (Some(earlier), Some(current)) = (self.attempt, current) else { return false };
        earlier.test == current.test && earlier.number < current.number
    }

    /// Returns whether the `earlier` claims already protect everything that this one would.
    fn is_covered_by(&self, earlier: &[Self]) -> bool {
        let test = |claim: &Self| claim.attempt.map(|attempt| attempt.test);
        let alike: Vec<&Self> = earlier.iter().filter(|claim| claim.skips == self.skips).collect();
        // A retry ignores the claims of its own test, so it takes two tests to stop every retry.
        alike.iter().any(|claim| test(claim) == test(self) || test(claim) != test(alike[0]))
    }

    fn append_to(&self, note: &Path) -> io::Result<()> {
        let [test, number] = match self.attempt {
            Some(attempt) => [attempt.test.to_string(), attempt.number.to_string()],
            None => Default::default(),
        };
        let mut line = vec![self.claimant.as_bytes(), test.as_bytes(), number.as_bytes()];
        line.extend(self.skips.iter().map(String::as_bytes));
        let mut file = OpenOptions::new().append(true).create(true).open(note)?;
        file.write_all(fields::line(&line).as_bytes())
    }
}

/// The test's output is what `entry` holds now, so later tests must not rewrite it.
pub(crate) fn add(stored: &StoredEntry, entry: &Path, shape: &Shape) -> Result<()> {
    let skips = shape.skips().into_iter().flat_map(Skips::patterns);
    let claim = Claim {
        claimant: claimant(stored.test),
        attempt: stored.test.settings.attempt,
        skips: skips.map(str::to_owned).collect(),
    };
    // The entry, and what it links to.
    for real in [paths::resolve_parent(entry), paths::resolve(entry)] {
        let note = note_for(stored.test, &real)?;
        if !claim.is_covered_by(&read(stored.test, &note)) {
            claim.append_to(&note).context("write", &note)?;
        }
    }
    Ok(())
}

/// The test relies on finding no file, so later tests must create none along its search.
pub(crate) fn add_absence(stored: &StoredEntry) -> Result<()> {
    for dir in &stored.search_dirs {
        add(stored, &dir.join(stored.key.path()), &Shape::File)?;
    }
    Ok(())
}

/// An earlier test that relies on the file at this real path: by itself, or in a tree that does not
/// skip it.
pub fn holder(test: &Test, real: &Path) -> Result<Option<String>> {
    for entry in real.ancestors() {
        let within = real.strip_prefix(entry).unwrap_or(real);
        for claim in read(test, &note_for(test, entry)?) {
            if !Skips::new(&claim.skips)?.covers(within, false) {
                return Ok(Some(claim.claimant));
            }
        }
    }
    Ok(None)
}

/// The test's name, with what tells its invocations apart.
pub fn claimant(test: &Test) -> String {
    match &test.case {
        // `a.js`, `a.ts` and `sub/a.js` are all named `a`.
        Some(case) => format!("{} (at {})", test.full_name, case.relative.display()),
        None => test.runtime.name_as_run(),
    }
}

/// Whether `each` or rstest runs the test's function several times.
pub fn is_one_of_several_cases(test: &Test) -> bool {
    let is_rstest_case = |thread: &str| thread.contains(&format!("{}::", test.function));
    test.case.is_some() || thread::current().name().is_some_and(is_rstest_case)
}

fn note_for(test: &Test, real: &Path) -> Result<PathBuf> {
    let hash = hash::of_parts(&[paths::bytes(real)]);
    test.state_file(&format!("golden-{hash:016x}"))
}

/// Returns the claims in `note`, except those of the earlier attempts at `test`.
fn read(test: &Test, note: &Path) -> Vec<Claim> {
    let attempt = test.settings.attempt;
    let text = fs::read_to_string(note).unwrap_or_default();
    text.lines().filter_map(Claim::parse).filter(|claim| !claim.is_retried_by(attempt)).collect()
}
