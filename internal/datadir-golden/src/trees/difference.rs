//! How a stored tree and the output differ.

use std::path::{Path, PathBuf};

use datadir_fs::error::Result;

use super::leaf::Leaf;
use super::listing::Leaves;
use crate::options::CompareOptions;

/// Stored in a tree that has no other file, as Git keeps no empty folder.
pub const EMPTY_MARKER: &str = ".datadir-empty";
const INCIDENTAL_FILES: [&str; 5] =
    [EMPTY_MARKER, ".gitkeep", ".DS_Store", "Thumbs.db", "desktop.ini"];

/// One path at which the trees differ; at least one side has something there.
pub struct Difference {
    pub path: PathBuf,
    pub expected: Option<Leaf>,
    pub actual: Option<Leaf>,
}

impl Difference {
    pub fn is_missing(&self) -> bool {
        self.actual.is_none()
    }

    pub fn is_extra(&self) -> bool {
        self.expected.is_none()
    }
}

pub struct Tally {
    pub missing: usize,
    pub extra: usize,
    pub changed: usize,
}

impl Tally {
    pub fn of(differences: &[Difference]) -> Self {
        let missing = differences.iter().filter(|difference| difference.is_missing()).count();
        let extra = differences.iter().filter(|difference| difference.is_extra()).count();
        Self { missing, extra, changed: differences.len() - missing - extra }
    }
}

/// A file that people and file managers leave in a stored tree, and that the output need not have.
pub fn is_incidental(path: &Path) -> bool {
    INCIDENTAL_FILES.iter().any(|name| path.ends_with(name))
}

/// The stored paths in order, then those that only the output has.
pub fn differences(
    stored: &Leaves,
    output: &Leaves,
    options: &CompareOptions,
) -> Result<Vec<Difference>> {
    let mut differences = Vec::new();
    for (path, expected) in stored {
        let actual = output.get(path);
        let passes = match actual {
            Some(actual) => expected.passes_for(actual, options)?,
            None => is_incidental(path),
        };
        if !passes {
            let expected = Some(expected.clone());
            differences.push(Difference { path: path.clone(), expected, actual: actual.cloned() });
        }
    }
    for (path, actual) in output {
        if !stored.contains_key(path) && !path.ends_with(EMPTY_MARKER) {
            let actual = Some(actual.clone());
            differences.push(Difference { path: path.clone(), expected: None, actual });
        }
    }
    Ok(differences)
}
