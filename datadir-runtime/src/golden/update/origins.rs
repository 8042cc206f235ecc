//! Where a copy came from, so that an update never overwrites the source of the output it is given.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::disk::paths;
use crate::state::process::COPY_ORIGINS;
use crate::sync;

/// The path of a copy, and that of its source.
type Origin = (PathBuf, PathBuf);

/// The origin of this real path, or of each copy inside it. For a copy of a copy, both sources count.
pub(crate) fn of(path: &Path) -> Vec<Origin> {
    let origins = sync::lock(&COPY_ORIGINS);
    let (mut found, mut followed) = (Vec::new(), BTreeSet::new());
    let mut waiting = vec![(path.to_owned(), path.to_owned())];
    while let Some((part, its_source)) = waiting.pop() {
        let real = paths::resolve(&its_source);
        for origin @ (copy, source) in paths::overlapping(&origins, &real) {
            let next = match paths::moved(&real, copy, source) {
                Some(source) => (part.clone(), source),
                None => (paths::moved(copy, &real, &part).unwrap_or_default(), source.clone()),
            };
            // Two folders may have been copied into each other.
            if followed.insert(origin.clone()) {
                waiting.push(next.clone());
            }
            found.push(next);
        }
    }
    found
}
