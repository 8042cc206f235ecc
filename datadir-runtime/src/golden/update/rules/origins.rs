//! Where a copy came from, so that an update never overwrites the source of the output it is given.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::disk::paths;
use crate::state::process::COPY_ORIGINS;
use crate::sync;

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
            let earlier = match paths::moved(&real, copy, source) {
                // It lies inside that copy.
                Some(source) => CopyOrigin { copy: known.copy.clone(), source },
                // That copy lies inside it.
                None => CopyOrigin {
                    copy: paths::moved(copy, &real, &known.copy).unwrap_or_default(),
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
