//! Finds where the package is now, which may differ from where it was built.

use std::path::{self, Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::symlink_tree::SymlinkTree;
use datadir_fs::{message, paths};

use super::call_site::CallSite;
use super::manifest;
use crate::settings::{RunningPackage, Settings};

/// The package that contains a test.
#[derive(Debug)]
pub(crate) struct Package {
    pub name: &'static str,
    pub dir: PathBuf,
    pub workspace: PathBuf,
    /// Whether the package is in `dir`. This can be false if the checkout has moved since the
    /// build.
    pub exists: bool,
}

impl Package {
    pub(super) fn find(site: &CallSite, settings: &Settings) -> Result<Self> {
        let name = site.package_name;
        let build_dir = Path::new(site.package_dir);
        // The package's path within its workspace is the same in every checkout.
        let in_workspace = build_dir.strip_prefix(site.work_dir).unwrap_or(Path::new(""));

        if let Some(dir) = &settings.package_dir {
            if !dir.is_dir() {
                let message =
                    message!("DATADIR_PACKAGE_DIR is {dir}, which is not a directory", dir);
                return Err(Error::usage(message));
            }
            return Ok(Self::at(name, dir, in_workspace));
        }
        let mut package = match &settings.running_package {
            None => Self::at(name, build_dir, in_workspace),
            Some(running) if running.name == name => Self::at(name, &running.dir, in_workspace),
            Some(running) => Self::of_helper(name, build_dir, in_workspace, running),
        };
        package.exists = contains_package(&package.dir, settings);
        Ok(package)
    }

    /// Finds the package of a helper function, when the tests of a different package are running.
    fn of_helper(
        name: &'static str,
        build_dir: &Path,
        in_workspace: &Path,
        running: &RunningPackage,
    ) -> Self {
        for workspace in running.dir.ancestors() {
            let dir = workspace.join(in_workspace);
            if manifest::package_value(&dir, "name").is_some_and(|found| found == name) {
                return Self::at(name, &dir, in_workspace);
            }
        }
        // The helper is outside the running workspace, but its temporary directories still belong
        // to that workspace's run.
        let mut package = Self::at(name, build_dir, in_workspace);
        let has_lock_file = |dir: &&Path| dir.join("Cargo.lock").is_file();
        if let Some(workspace) = running.dir.ancestors().find(has_lock_file) {
            package.workspace = workspace.to_owned();
        }
        package
    }

    fn at(name: &'static str, dir: &Path, in_workspace: &Path) -> Self {
        let dir = paths::normalize(&path::absolute(dir).unwrap_or_else(|_| dir.to_owned()));
        let workspace = workspace_of(&dir, in_workspace).unwrap_or_else(|| dir.clone());
        Self { name, exists: true, dir, workspace }
    }

    pub fn symlink_tree(&self) -> SymlinkTree<'_> {
        SymlinkTree { package: &self.dir, workspace: &self.workspace }
    }
}

/// Returns whether `dir` contains anything other than generated files.
///
/// It is not enough that `dir` exists. After a checkout has moved, an editor or datadir may create
/// the target directory again at the old path. A manifest is not required, because Bazel omits it.
fn contains_package(dir: &Path, settings: &Settings) -> bool {
    if dir.join("Cargo.toml").exists() {
        return true;
    }
    let mut generated = vec![dir.join("target")];
    for setting in [&settings.basetemp, &settings.cache_dir, &settings.journal] {
        generated.extend(setting.as_ref().map(|path| dir.join(path)));
    }
    let is_generated = |entry: &PathBuf| generated.iter().any(|path| path.starts_with(entry));
    !datadir_fs::list(dir).unwrap_or_default().iter().all(is_generated)
}

fn workspace_of(dir: &Path, in_workspace: &Path) -> Option<PathBuf> {
    let depth = in_workspace.iter().count();
    if depth > 0 && dir.ends_with(in_workspace) {
        return dir.ancestors().nth(depth).map(Path::to_owned);
    }
    // If a member is outside the workspace root, Cargo runs the compiler in the member's own
    // directory. The workspace is then named by the `workspace` key in the member's manifest.
    let named = paths::normalize(&dir.join(manifest::package_value(dir, "workspace")?));
    named.join("Cargo.toml").is_file().then_some(named)
}
