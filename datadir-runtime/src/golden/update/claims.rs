//! Which tests of this run rely on which stored entries. The notes are files, as nextest runs each
//! test in a process of its own.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::thread;

use super::change::Shape;
use crate::context::Test;
use crate::disk::{fields, paths, skips::Skips};
use crate::error::{Context, Result};

/// The test's output is what this entry holds now, so later tests must not rewrite it.
pub fn add(test: &Test, entry: &Path, shape: &Shape) -> Result<()> {
    let claimant = claimant(test);
    let skips = shape.skips().into_iter().flat_map(Skips::written);
    let record: Vec<&[u8]> =
        [claimant.as_str()].into_iter().chain(skips).map(str::as_bytes).collect();
    // The entry, and what it links to.
    for real in [paths::resolve_parent(entry), paths::resolve(entry)] {
        let note = note_for(test, &real)?;
        if !read(&note).iter().any(|earlier| {
            earlier[1..].iter().map(String::as_bytes).eq(record[1..].iter().copied())
        }) {
            let file = OpenOptions::new().append(true).create(true).open(&note);
            file.and_then(|mut file| file.write_all(fields::line(&record).as_bytes()))
                .context("write", &note)?;
        }
    }
    Ok(())
}

/// An earlier test that relies on the file at this real path: by itself, or in a tree that does not skip it.
pub fn holder(test: &Test, real: &Path) -> Result<Option<String>> {
    for entry in real.ancestors() {
        for claim in read(&note_for(test, entry)?) {
            if !Skips::new(&claim[1..])?.covers(real.strip_prefix(entry).unwrap_or(real), false) {
                return Ok(claim.into_iter().next());
            }
        }
    }
    Ok(None)
}

/// The test's name, with what tells its invocations apart.
pub fn claimant(test: &Test) -> String {
    // The harness names the thread after the test, as in `parses::case_1` for rstest.
    match thread::current().name() {
        Some(name) if name.contains(&format!("{}::", test.function)) && test.case.is_none() => {
            format!("{} (as {name})", test.full_name())
        }
        _ => match &test.case {
            Some(case) if case.relative.parent() != Some(Path::new("")) => {
                format!("{} (at {})", test.full_name(), case.relative.display())
            }
            _ => test.full_name(),
        },
    }
}

fn note_for(test: &Test, real: &Path) -> Result<PathBuf> {
    Ok(test.run()?.state(&format!("golden-{:016x}", paths::hash(&[paths::bytes(real)]))))
}

/// Each claim: the claimant, then its patterns of `skip`.
fn read(note: &Path) -> Vec<Vec<String>> {
    let text = |field: Vec<u8>| String::from_utf8_lossy(&field).into_owned();
    let records = fs::read_to_string(note).unwrap_or_default();
    records
        .lines()
        .filter_map(fields::split)
        .map(|claim| claim.into_iter().map(text).collect())
        .collect()
}
