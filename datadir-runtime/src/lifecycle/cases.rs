//! What a test under `each` knows of its case, and of its suite.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use datadir_common::cases::{CasePatterns, InvalidPattern, Listing, Selection};
use datadir_fs::error::{Error, Result};

/// The cases of one function.
pub(crate) struct Cases {
    package: &'static Path,
    patterns: CasePatterns,
    /// Where their relative paths start.
    pub dir: PathBuf,
    /// Made only when needed, as under nextest every case would read the lists again.
    selection: OnceLock<Result<Selection, InvalidPattern>>,
}

impl Cases {
    pub fn new(package: &'static Path, patterns: CasePatterns) -> Result<Self> {
        let dir = Selection::base_dir_of(package, &patterns).map_err(|invalid| misuse(&invalid))?;
        Ok(Self { package, patterns, dir, selection: OnceLock::new() })
    }

    pub fn selection(&self) -> Result<&Selection> {
        let selection = self.selection.get_or_init(|| Selection::new(self.package, &self.patterns));
        selection.as_ref().map_err(misuse)
    }

    pub fn list(&self) -> Result<Listing> {
        Ok(self.selection()?.listing()?)
    }
}

fn misuse(invalid: &InvalidPattern) -> Error {
    Error::usage(invalid.message.clone())
}

/// One match of `each`.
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

    /// The folder that it is in.
    pub fn parent(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// The folder that goes first in its search order.
    pub fn search_dir(&self) -> &Path {
        if self.is_dir { &self.path } else { self.parent() }
    }

    /// Its whole name, as a key.
    pub fn file_name(&self) -> &Path {
        self.path.file_name().unwrap_or_default().as_ref()
    }
}
