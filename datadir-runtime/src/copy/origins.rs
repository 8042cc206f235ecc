//! Tracks the source of each copy, so that an update never overwrites the file from which the
//! test's output was copied.

use std::collections::BTreeSet;
use std::path::{self, Path, PathBuf};
use std::sync::Mutex;

use datadir_fs::error::{Context, Result};
use datadir_fs::{paths, sync};
use datadir_golden::test_info::CopyOrigin;

/// Pairs of a copy and its source, for every copy that this process has made.
static COPY_ORIGINS: Mutex<BTreeSet<(PathBuf, PathBuf)>> = Mutex::new(BTreeSet::new());

/// Records that `copy` is a copy of `source`.
pub(super) fn record(copy: &Path, source: &Path) -> Result<()> {
    let source = path::absolute(source).context("copy", source)?;
    sync::lock(&COPY_ORIGINS).insert((copy.to_owned(), source));
    Ok(())
}

/// Returns what the canonical `path` was copied from, and what each copy inside it was copied from.
/// For a copy of a copy, this returns both the first copy and the original.
pub fn of(path: &Path) -> Vec<CopyOrigin> {
    let all_copies = sync::lock(&COPY_ORIGINS);
    let mut found = Vec::new();
    let mut followed = BTreeSet::new();
    let mut waiting = vec![CopyOrigin { copy: path.to_owned(), source: path.to_owned() }];
    while let Some(known) = waiting.pop() {
        let canonical = paths::resolve(&known.source);
        for pair @ (copy, source) in paths::overlapping(&all_copies, &canonical) {
            let earlier = match paths::rebase(&canonical, copy, source) {
                // The path is inside this copy.
                Some(source) => CopyOrigin { copy: known.copy.clone(), source },
                // This copy is inside the path.
                None => CopyOrigin {
                    copy: paths::rebase(copy, &canonical, &known.copy).unwrap_or_default(),
                    source: source.clone(),
                },
            };
            // Follow each pair only once, because two directories may have been copied into each
            // other.
            if followed.insert(pair.clone()) {
                waiting.push(earlier.clone());
            }
            found.push(earlier);
        }
    }
    found
}
