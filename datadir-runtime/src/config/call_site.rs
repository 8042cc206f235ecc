//! The values that the macros generate in the user's code. See `describe.rs` in `datadir-macros`.
#![allow(missing_docs, reason = "these items are hidden, and most fields need no explanation")]

use std::hash::{Hash, Hasher};

/// A function that has the `#[datadir]` attribute.
pub struct TestFunction {
    pub name: &'static str,
    pub site: CallSite,
    pub should_panic: ShouldPanic,
    /// Whether another macro, such as `#[gtest]`, may decide the outcome after the function
    /// returns.
    pub is_checked_by_macro: bool,
}

/// The source location of a test at compile time, and the options that it was given.
#[derive(PartialEq, Eq)]
pub struct CallSite {
    pub module_path: &'static str,
    pub file: &'static str,
    pub package_name: &'static str,
    pub package_dir: &'static str,
    /// The compiler's working directory, to which `file` is relative.
    pub work_dir: &'static str,
    pub remaps: &'static [Remap],
    pub options: CallSiteOptions,
}

/// Hashes only the module path, to save time in every test. The other fields rarely differ within a
/// module.
impl Hash for CallSite {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.module_path.hash(state);
    }
}

/// A `--remap-path-prefix` flag, which replaced the prefix `real` of a source path with `shown`.
#[derive(PartialEq, Eq)]
pub struct Remap {
    pub shown: &'static str,
    pub real: &'static str,
}

/// The options of the attribute or macro that the runtime needs.
#[derive(PartialEq, Eq)]
pub struct CallSiteOptions {
    pub copy: CopyMode,
    pub root: Option<&'static str>,
    pub golden: Option<&'static str>,
    pub is_flat: bool,
    pub is_scoped: bool,
}

impl CallSiteOptions {
    pub const NONE: Self =
        Self { copy: CopyMode::Never, root: None, golden: None, is_flat: false, is_scoped: false };
}

/// The value of the `copy` option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CopyMode {
    /// Requests return the checked-in files.
    Never,
    /// Every request for the path of a copy restores the copy.
    Fresh,
    /// Only the first request for a key makes a copy.
    Once,
}

/// The function's `#[should_panic]` attributes. `expected` is empty if the attribute has none.
pub enum ShouldPanic {
    No,
    Yes {
        expected: &'static str,
    },
    /// Only these rstest cases panic. rstest applies an attribute above a `#[case]` to that case.
    InCases(&'static [PanickingCase]),
}

/// An rstest case that has `#[should_panic]`.
pub struct PanickingCase {
    /// The position of the case, counted from 1 as in rstest's test names.
    pub number: usize,
    pub expected: &'static str,
}
