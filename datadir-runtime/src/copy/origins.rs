//! Where a copy came from, so that an update never overwrites the source of the output it is given.

use std::collections::{BTreeSet, HashSet};
use std::path::{self, Path, PathBuf};
use std::sync::Mutex;

use datadir_fs::error::{Context, Result};
use datadir_fs::{paths, sync};

/// The path of each copy that this process has made, and the path of its source.
static COPY_ORIGINS: Mutex<BTreeSet<(PathBuf, PathBuf)>> = Mutex::new(BTreeSet::new());

/// Records that `copy` is a copy of `source`.
pub(super) fn record(copy: &Path, source: &Path) -> Result<()> {
    let source = path::absolute(source).context("copy", source)?;
    sync::lock(&COPY_ORIGINS).insert((copy.to_owned(), source));
    Ok(())
}

#[derive(Clone)]
pub struct CopyOrigin {
    pub copy: PathBuf,
    pub source: PathBuf,
}

/// The origin of this real path, or of each copy inside it. For a copy of a copy, both sources count.
pub fn of(path: &Path) -> Vec<CopyOrigin> {
    let all_copies = sync::lock(&COPY_ORIGINS);
    let mut found = Vec::new();
    let mut followed = HashSet::new();
    let mut waiting = vec![CopyOrigin { copy: path.to_owned(), source: path.to_owned() }];
    while let Some(known) = waiting.pop() {
        let real = paths::resolve(&known.source);
        for pair @ (copy, source) in paths::overlapping(&all_copies, &real) {
            let earlier = match paths::rebase(&real, copy, source) {
                // It lies inside that copy.
                Some(source) => CopyOrigin { copy: known.copy.clone(), source },
                // That copy lies inside it.
                None => CopyOrigin {
                    copy: paths::rebase(copy, &real, &known.copy).unwrap_or_default(),
                    source: source.clone(),
                },
            };
            // Two folders may have been copied into each other.
            if followed.insert(pair) {
                waiting.push(earlier.clone());
            }
            found.push(earlier);
        }
    }
    found
}
