//! What the macros write into the user's code. `describe.rs` in `datadir-macros` fills these in.
#![allow(missing_docs, reason = "these items are hidden, and most fields need no explanation")]

/// A function with the attribute.
pub struct TestFunction {
    pub name: &'static str,
    pub site: CallSite,
    pub should_panic: ShouldPanic,
    /// Another macro, such as `#[gtest]`, decides after the function has ended whether it passed.
    pub is_checked_by_macro: bool,
}

/// Where a test is written, as the compiler saw it, and with which options.
#[derive(PartialEq, Eq, Hash)]
pub struct CallSite {
    pub module_path: &'static str,
    pub file: &'static str,
    pub package_name: &'static str,
    pub package_dir: &'static str,
    /// The folder that `file` starts from.
    pub work_dir: &'static str,
    pub remaps: &'static [Remap],
    pub options: CallSiteOptions,
}

/// One `--remap-path-prefix`, which has put `shown` in place of `real` in a site's file.
#[derive(PartialEq, Eq, Hash)]
pub struct Remap {
    pub shown: &'static str,
    pub real: &'static str,
}

#[derive(PartialEq, Eq, Hash)]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CopyMode {
    /// Hand out the checked-in files.
    Never,
    /// Every request restores the copy.
    Fresh,
    /// Only the first request copies.
    Once,
}

/// In each, `expected` is empty if `#[should_panic]` gives no text.
pub enum ShouldPanic {
    No,
    Yes {
        expected: &'static str,
    },
    /// rstest gives an attribute above a `#[case]` to that case alone.
    InCases(&'static [PanickingCase]),
}

pub struct PanickingCase {
    /// Counted from 1, as rstest does.
    pub number: usize,
    pub expected: &'static str,
}
