//! What a search knows about its test, and about the thing that it did not find.

use std::path::{Path, PathBuf};

use datadir_fs::incomplete::Incomplete;
use datadir_fs::key::Key;

use super::order::{SearchOrder, TestLocation};

/// Looks up keys in one test's search directories.
#[derive(Debug)]
pub(crate) struct Search {
    pub location: TestLocation<'static>,
    pub order: SearchOrder,
    pub(super) hint_context: HintContext,
}

/// The facts about a test that the error for a failed lookup needs.
#[derive(Debug)]
pub(crate) struct HintContext {
    pub name: String,
    /// The file or directory that `each` matched.
    pub case: Option<PathBuf>,
    /// Whether the package directory still contains the package. It may have moved since the build.
    pub has_package: bool,
    pub makes_copies: bool,
}

/// The thing that a failed lookup was looking for.
#[derive(Clone, Copy)]
pub(crate) enum Missing<'a> {
    Input(&'a Key),
    /// An input that has the name of the case with a different extension.
    Sibling(&'a Key),
    /// A golden file or a recording. A name with a different extension is not suggested as a
    /// correction, because it is often the input, as `a.in` is for `a.out`.
    #[cfg(feature = "golden")]
    Output(&'a Key),
    SharedRoot,
    /// Any match for this pattern.
    Glob(&'a Path),
    /// A search directory that is not a shared root, as `dir()` returns.
    DataDir,
}

impl Search {
    pub fn for_test(location: TestLocation<'static>, hint_context: HintContext) -> Self {
        Self { order: SearchOrder::new(&location), location, hint_context }
    }

    /// Returns the test's name, for use in messages.
    pub fn test(&self) -> &str {
        &self.hint_context.name
    }

    /// Returns the problem if the package is missing, or if one of `paths` is in an empty
    /// submodule.
    pub fn incomplete_checkout(&self, paths: &[PathBuf]) -> Option<Incomplete> {
        if !self.hint_context.has_package {
            return Some(Incomplete::MissingPackage(self.location.package.to_owned()));
        }
        paths.iter().find_map(|path| Incomplete::check_ancestors(path))
    }
}

impl<'a> Missing<'a> {
    /// Returns the key that was looked up, if there was one.
    pub(super) fn key(self) -> Option<&'a Key> {
        match self {
            Self::Input(key) | Self::Sibling(key) => Some(key),
            #[cfg(feature = "golden")]
            Self::Output(key) => Some(key),
            Self::SharedRoot | Self::Glob(_) | Self::DataDir => None,
        }
    }
}
