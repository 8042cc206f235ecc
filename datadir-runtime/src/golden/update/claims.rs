//! Which tests of this run rely on which stored entries. The notes are files, as nextest runs each
//! test in a process of its own.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;

use datadir_common::{fields, hash};

use super::change::Shape;
use crate::context::Test;
use crate::disk::{paths, skips::Skips};
use crate::error::{Context, Result};
use crate::golden::stored::StoredEntry;

/// One line of an entry's note.
struct Claim {
    claimant: String,
    /// The patterns of `skip`. What they leave out is not claimed.
    skips: Vec<String>,
}

impl Claim {
    fn parse(line: &str) -> Option<Self> {
        let fields = fields::split(line)?;
        let mut texts = fields.iter().map(|field| String::from_utf8_lossy(field).into_owned());
        Some(Self { claimant: texts.next()?, skips: texts.collect() })
    }

    fn append_to(&self, note: &Path) -> io::Result<()> {
        let mut line = vec![self.claimant.as_bytes()];
        line.extend(self.skips.iter().map(String::as_bytes));
        let mut file = OpenOptions::new().append(true).create(true).open(note)?;
        file.write_all(fields::line(&line).as_bytes())
    }
}

/// The test's output is what `entry` holds now, so later tests must not rewrite it.
pub(in crate::golden) fn add(stored: &StoredEntry, entry: &Path, shape: &Shape) -> Result<()> {
    let skips = shape.skips().into_iter().flat_map(Skips::written);
    let claim =
        Claim { claimant: claimant(stored.test), skips: skips.map(str::to_owned).collect() };
    // The entry, and what it links to.
    for real in [paths::resolve_parent(entry), paths::resolve(entry)] {
        let note = note_for(stored.test, &real)?;
        if !read(&note).iter().any(|earlier| earlier.skips == claim.skips) {
            claim.append_to(&note).context("write", &note)?;
        }
    }
    Ok(())
}

/// The test relies on finding no file, so later tests must create none along its search.
pub(in crate::golden) fn add_absence(stored: &StoredEntry) -> Result<()> {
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
        for claim in read(&note_for(test, entry)?) {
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
        Some(case) => format!("{} (at {})", test.full_name(), case.relative.display()),
        None => test.name_as_run(),
    }
}

/// Whether `each` or rstest runs the test's function several times.
pub fn is_one_of_several_cases(test: &Test) -> bool {
    let is_rstest_case = |thread: &str| thread.contains(&format!("{}::", test.function));
    test.case.is_some() || thread::current().name().is_some_and(is_rstest_case)
}

fn note_for(test: &Test, real: &Path) -> Result<PathBuf> {
    let hash = hash::of_parts(&[paths::bytes(real)]);
    Ok(test.run()?.state(&format!("golden-{hash:016x}")))
}

fn read(note: &Path) -> Vec<Claim> {
    fs::read_to_string(note).unwrap_or_default().lines().filter_map(Claim::parse).collect()
}
