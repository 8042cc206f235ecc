//! Identifies the files that are never reported as unused or unknown. These are:
//!
//! - the packages' own Rust modules and manifests;
//! - READMEs, license files and dotfiles;
//! - the files of other testing tools, such as insta and trybuild;
//! - the files in submodules and other nested repositories;
//! - files that match the `keep` setting or an `exclude` option.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use datadir_common::paths;

use super::inventory::Inventory;
use super::layout::DataLayout;
use crate::source::PackageSource;
use crate::workspace::{KeepGlob, Workspace};

/// The directories that insta, trybuild, compiletest, trycmd and proptest use in a package.
const TOOL_DIRS: [&str; 5] =
    ["tests/snapshots", "tests/ui", "tests/compile-fail", "tests/cmd", "proptest-regressions"];
/// The suffixes of files that other tools can put next to any source file.
const TOOL_SUFFIXES: [&str; 3] = [".snap.new", ".pending-snap", ".proptest-regressions"];
/// The keys that can come first in the header of an insta snapshot.
const INSTA_KEYS: [&str; 8] = [
    "source",
    "created",
    "creator",
    "assertion_line",
    "description",
    "expression",
    "info",
    "input_file",
];
const NOTICE_NAMES: [&str; 6] = ["readme", "license", "licence", "copying", "copyright", "notice"];

pub struct ExemptFiles<'a> {
    workspace: &'a Workspace,
    layout: &'a DataLayout<'a>,
    /// The packages' Rust modules, manifests and lock files.
    code: HashSet<PathBuf>,
    tool_dirs: HashSet<PathBuf>,
    repositories: &'a HashSet<PathBuf>,
}

impl<'a> ExemptFiles<'a> {
    pub fn new(
        workspace: &'a Workspace,
        layout: &'a DataLayout,
        sources: &[PackageSource],
        inventory: &'a Inventory,
    ) -> Self {
        let mut code = HashSet::new();
        let mut tool_dirs = HashSet::new();
        for package in workspace.package_dirs() {
            code.extend([package.join("Cargo.toml"), package.join("Cargo.lock")]);
            tool_dirs.extend(TOOL_DIRS.map(|dir| package.join(dir)));
        }
        for source in sources {
            code.extend(source.files.iter().map(|file| file.to_path_buf()));
        }
        Self { workspace, layout, code, tool_dirs, repositories: &inventory.repositories }
    }

    /// Returns `true` if `file` is a Rust module, the manifest or the lock file of a package.
    pub fn is_code(&self, file: &Path) -> bool {
        self.code.contains(file)
    }

    pub fn is_not_test_data(&self, file: &Path, data_dir: &Path) -> bool {
        let below = file.strip_prefix(data_dir).unwrap_or(file);
        let is_hidden = below.iter().any(|name| name.as_encoded_bytes().starts_with(b"."));
        let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let first_word = name.split(['.', '-', '_']).next().unwrap_or_default();
        self.is_code(file)
            || is_hidden
            || NOTICE_NAMES.contains(&first_word)
            || TOOL_SUFFIXES.iter().any(|ending| name.ends_with(ending))
            || file.ancestors().any(|dir| self.repositories.contains(dir))
            || self.belongs_to_another_tool(file)
    }

    fn belongs_to_another_tool(&self, file: &Path) -> bool {
        let is_snap = |path: &Path| path.extension().is_some_and(|extension| extension == "snap");
        if is_snap(file) {
            // Only the header decides, because a project that has moved from insta to datadir may
            // still have its golden files in `tests/snapshots/*.snap`.
            return has_snapshot_header(file);
        }
        // insta stores a binary snapshot as `a.snap.png`, with its header in `a.snap`.
        let header_file = file.with_extension("");
        (is_snap(&header_file) && header_file.is_file() && has_snapshot_header(&header_file))
            || file.ancestors().any(|dir| self.tool_dirs.contains(dir))
    }

    /// Returns `true` if `file` matches the `keep` setting or an `exclude` option. Such a file is
    /// never listed, but it is still searched for the names of other files.
    pub fn is_kept(&self, file: &Path) -> bool {
        self.workspace.keep.iter().any(|glob| keeps(glob, file))
            || self.layout.suites_around(file).any(|suite| suite.excludes(file))
    }
}

/// Returns `true` if `file` starts like a snapshot of insta, Jest or Vitest, or cannot be read.
fn has_snapshot_header(file: &Path) -> bool {
    let mut start = Vec::new();
    if !file.is_file()
        || File::open(file).and_then(|file| file.take(64).read_to_end(&mut start)).is_err()
    {
        return true;
    }
    let start = String::from_utf8_lossy(&start);
    match start.lines().collect::<Vec<_>>()[..] {
        ["---", first, ..] => {
            first.split_once(':').is_some_and(|(key, _)| INSTA_KEYS.contains(&key))
        }
        [first, ..] => first.starts_with("// ") && first.contains(" Snapshot v"),
        [] => false,
    }
}

/// Returns `true` if `glob` matches `file` or a directory that contains it.
fn keeps(glob: &KeepGlob, file: &Path) -> bool {
    let relative = paths::relative(&glob.start, file);
    relative.ancestors().any(|entry| {
        let is_dir = entry != relative;
        glob.wildcard.matches(entry, is_dir)
    })
}
