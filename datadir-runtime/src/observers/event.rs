//! The things that a test reports to its observers.

use std::path::Path;

pub(crate) use datadir_common::journal::{Ending, Origin};

/// Something that happened in a test. A `key` is empty if the request had none, as for a case.
#[derive(Clone, Copy)]
pub(crate) enum Event<'a> {
    /// The test requested a checked-in file or directory. `is_exposed` is true if the test received
    /// the checked-in path, and so could write to it. It is false for a copy or the contents.
    Input { key: &'a Path, path: &'a Path, is_exposed: bool },
    /// The test called `contains`, and the key exists.
    Found { key: &'a Path, path: &'a Path },
    /// The test looked for a key that does not exist.
    NotFound { key: &'a Path },
    /// The test called `search_dirs`, so it may open any file in the search directories.
    SearchDirs,
    /// The test is about to compare its output with the golden file at `path`.
    #[cfg(feature = "golden")]
    Golden { key: &'a Path, path: &'a Path },
    /// The test made a request whose result a new file could change, such as a call of `glob`.
    Queried(Query<'a>),
    /// The test function returned or panicked. A warning can still fail the test.
    BodyFinished,
    /// The outcome of the test is final.
    Ended(Ending),
}

/// A request that selects files by something other than a key.
#[derive(Clone, Copy)]
pub(crate) enum Query<'a> {
    /// A call of `glob` with this pattern.
    Glob(&'a Path),
    /// A call of `dir` that found this directory.
    #[cfg(feature = "golden")]
    Dir(&'a Path),
    /// A call of `shared_dir` that found this directory.
    #[cfg(feature = "golden")]
    SharedDir(&'a Path),
}
