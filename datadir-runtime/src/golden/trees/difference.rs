//! How a stored tree and the output differ.

use std::path::{Path, PathBuf};

use super::leaf::Leaf;
use super::listing::Leaves;
use crate::error::Result;
use crate::golden::options::Options;

/// Stored in a tree that has no other file, as Git keeps no empty folder.
pub const EMPTY_MARKER: &str = ".datadir-empty";

/// One path at which the trees differ; at least one side has something there.
pub struct Difference {
    pub path: PathBuf,
    pub expected: Option<Leaf>,
    pub actual: Option<Leaf>,
}

/// A file that people and file managers leave in a stored tree, and that the output need not have.
pub fn is_clutter(path: &Path) -> bool {
    [EMPTY_MARKER, ".gitkeep", ".DS_Store", "Thumbs.db", "desktop.ini"]
        .iter()
        .any(|name| path.ends_with(name))
}

/// The stored paths in order, then those that only the output has.
pub fn differences(stored: &Leaves, output: &Leaves, options: &Options) -> Result<Vec<Difference>> {
    let mut differences = Vec::new();
    let mut add = |path: &Path, expected: Option<&Leaf>, actual: Option<&Leaf>| {
        differences.push(Difference {
            path: path.to_owned(),
            expected: expected.cloned(),
            actual: actual.cloned(),
        });
    };
    for (path, expected) in stored {
        let actual = output.get(path);
        let is_same = match actual {
            Some(actual) => {
                expected.is_executable() == actual.is_executable()
                    && expected.has_contents_of(actual, options)?
            }
            None => is_clutter(path),
        };
        if !is_same {
            add(path, Some(expected), actual);
        }
    }
    for (path, actual) in output {
        if !options.allow_extra && !stored.contains_key(path) && !path.ends_with(EMPTY_MARKER) {
            add(path, None, Some(actual));
        }
    }
    Ok(differences)
}
