//! Files that are none of this program's business.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use datadir_common::paths;

use super::inventory::Inventory;
use super::layout::Layout;
use crate::source::Source;
use crate::workspace::{KeepGlob, Workspace};

/// Of insta, trybuild, compiletest, trycmd and proptest, in a package.
const TOOLS_FOLDERS: [&str; 5] =
    ["tests/snapshots", "tests/ui", "tests/compile-fail", "tests/cmd", "proptest-regressions"];
/// Of the tools that put files beside any source file.
const TOOLS_ENDINGS: [&str; 4] = [".snap", ".snap.new", ".pending-snap", ".proptest-regressions"];
const NOTICES: [&str; 6] = ["readme", "license", "licence", "copying", "copyright", "notice"];

pub struct Unlisted<'a> {
    workspace: &'a Workspace,
    layout: &'a Layout<'a>,
    /// The packages' own files: modules and manifests.
    code: HashSet<PathBuf>,
    foreign_folders: HashSet<PathBuf>,
}

impl<'a> Unlisted<'a> {
    pub fn new(
        workspace: &'a Workspace,
        layout: &'a Layout,
        sources: &[Source],
        inventory: &Inventory,
    ) -> Self {
        let mut code = HashSet::new();
        let mut foreign_folders = inventory.repositories.clone();
        for package in workspace.package_folders() {
            code.extend([package.join("Cargo.toml"), package.join("Cargo.lock")]);
            foreign_folders.extend(TOOLS_FOLDERS.map(|folder| package.join(folder)));
        }
        for source in sources {
            code.extend(source.files.iter().map(|file| file.to_path_buf()));
        }
        Self { workspace, layout, code, foreign_folders }
    }

    pub fn is_code(&self, file: &Path) -> bool {
        self.code.contains(file)
    }

    pub fn is_foreign(&self, file: &Path, data_folder: &Path) -> bool {
        let below = file.strip_prefix(data_folder).unwrap_or(file);
        let is_hidden = below.iter().any(|name| name.as_encoded_bytes().starts_with(b"."));
        let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let first_word = name.split(['.', '-', '_']).next().unwrap_or_default();
        self.is_code(file)
            || is_hidden
            || NOTICES.contains(&first_word)
            || TOOLS_ENDINGS.iter().any(|ending| name.ends_with(ending))
            || file.ancestors().any(|folder| self.foreign_folders.contains(folder))
    }

    /// By `keep` or by `exclude`. Such a file may need others.
    pub fn is_kept(&self, file: &Path) -> bool {
        self.workspace.keep.iter().any(|glob| keeps(glob, file))
            || self.layout.suites_around(file).any(|suite| suite.excludes(file))
    }
}

/// Whether it matches the file, or a folder that the file is in.
fn keeps(glob: &KeepGlob, file: &Path) -> bool {
    let relative = paths::relative(&glob.start, file);
    relative.ancestors().any(|entry| {
        let is_folder = entry != relative;
        glob.wildcard.matches(entry, is_folder)
    })
}
