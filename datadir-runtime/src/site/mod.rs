//! Where a test is: its package, its source file and its modules.

mod package;
mod source;

pub(crate) use package::Package;
pub(crate) use source::{Source, enclosing_function};

/// What the macros record while compiling.
#[derive(Debug)]
pub struct Site {
    /// `file!()`
    pub file: &'static str,
    /// `module_path!()`
    pub module_path: &'static str,
    /// Empty without Cargo.
    pub package_name: &'static str,
    /// The package's folder at the time of the build.
    pub package_dir: &'static str,
    /// Where a relative `file` starts; for a workspace member, the workspace.
    pub work_dir: &'static str,
    /// How to undo `--remap-path-prefix`: shown prefix, real prefix.
    pub remaps: &'static [(&'static str, &'static str)],
    /// The `copy` option.
    pub copy: CopyMode,
    /// The `root` option, or empty.
    pub root: &'static str,
}

/// The `copy` option.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CopyMode {
    /// Hand out the checked-in files.
    Never,
    /// Every request restores the copy.
    Fresh,
    /// Only the first request copies.
    Once,
}
