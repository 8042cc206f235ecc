//! What a test with `each` knows about its own case and the other cases.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use datadir_common::cases::{CasePatterns, InvalidPattern, Listing, Selection};
use datadir_fs::error::{Error, Result};

/// The patterns that select the cases of one function.
pub(crate) struct Cases {
    package: &'static Path,
    patterns: CasePatterns,
    /// The directory that the relative paths of the cases start from.
    pub dir: PathBuf,
    /// The parsed patterns and lists. They are loaded on demand, because under nextest every case
    /// is a separate process, which would have to parse them again.
    selection: OnceLock<Result<Selection, InvalidPattern>>,
}

impl Cases {
    pub fn new(package: &'static Path, patterns: CasePatterns) -> Result<Self> {
        let dir =
            Selection::base_dir_of(package, &patterns).map_err(|invalid| usage_error(&invalid))?;
        Ok(Self { package, patterns, dir, selection: OnceLock::new() })
    }

    pub fn selection(&self) -> Result<&Selection> {
        let selection = self.selection.get_or_init(|| Selection::new(self.package, &self.patterns));
        selection.as_ref().map_err(usage_error)
    }

    pub fn list(&self) -> Result<Listing> {
        Ok(self.selection()?.listing()?)
    }
}

fn usage_error(invalid: &InvalidPattern) -> Error {
    Error::usage(invalid.message.clone())
}

/// A file or directory that `each` matched.
#[derive(Clone)]
pub(crate) struct CaseFile {
    /// All the cases of the same function.
    pub cases: &'static Cases,
    pub path: PathBuf,
    pub relative: PathBuf,
    pub is_dir: bool,
    pub name: String,
}

impl CaseFile {
    pub fn new(cases: &'static Cases, relative: PathBuf) -> Self {
        let path = cases.dir.join(&relative);
        let is_dir = path.is_dir();
        let name = if is_dir { path.file_name() } else { path.file_stem() };
        Self {
            name: name.unwrap_or_default().to_string_lossy().into_owned(),
            cases,
            path,
            relative,
            is_dir,
        }
    }

    /// Returns the directory that contains the case.
    pub fn parent(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// Returns the directory that the case adds to the front of the search order.
    pub fn search_dir(&self) -> &Path {
        if self.is_dir { &self.path } else { self.parent() }
    }

    /// Returns the case's file name, including its extension.
    pub fn file_name(&self) -> &Path {
        self.path.file_name().unwrap_or_default().as_ref()
    }
}
