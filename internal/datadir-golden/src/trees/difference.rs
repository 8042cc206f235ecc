//! Finds the differences between a golden tree and the output.

use std::path::{Path, PathBuf};

use datadir_fs::error::Result;

use super::file_info::FileInfo;
use super::listing::FileMap;
use crate::options::CompareOptions;

/// The file that is stored in an otherwise empty golden tree, because Git cannot store an empty
/// directory.
pub const EMPTY_MARKER: &str = ".datadir-empty";
const INCIDENTAL_FILES: [&str; 5] =
    [EMPTY_MARKER, ".gitkeep", ".DS_Store", "Thumbs.db", "desktop.ini"];

/// A path at which two trees differ. At least one of the trees has a file or symlink there.
pub struct Difference {
    pub path: PathBuf,
    pub expected: Option<FileInfo>,
    pub actual: Option<FileInfo>,
}

impl Difference {
    pub fn is_missing(&self) -> bool {
        self.actual.is_none()
    }

    pub fn is_extra(&self) -> bool {
        self.expected.is_none()
    }
}

/// The number of differences of each kind.
pub struct DifferenceCounts {
    pub missing: usize,
    pub extra: usize,
    pub changed: usize,
}

impl DifferenceCounts {
    pub fn of(differences: &[Difference]) -> Self {
        let missing = differences.iter().filter(|difference| difference.is_missing()).count();
        let extra = differences.iter().filter(|difference| difference.is_extra()).count();
        Self { missing, extra, changed: differences.len() - missing - extra }
    }
}

/// Returns whether `path` is a placeholder such as `.gitkeep`, or a file that a file manager
/// creates. Such a file in the golden tree does not have to be in the output.
pub fn is_incidental(path: &Path) -> bool {
    INCIDENTAL_FILES.iter().any(|name| path.ends_with(name))
}

/// Returns the differences between two trees. The missing and changed files come first, sorted by
/// path, and the extra files follow.
pub fn differences(
    stored: &FileMap,
    output: &FileMap,
    options: &CompareOptions,
) -> Result<Vec<Difference>> {
    let mut differences = Vec::new();
    for (path, expected) in stored {
        let actual = output.get(path);
        let passes = match actual {
            Some(actual) => expected.matches(actual, options)?,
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
