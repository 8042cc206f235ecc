//! The package's folder now, which need not be where it was built.

use std::path::{self, Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::symlink_tree::SymlinkTree;
use datadir_fs::{message, paths};

use super::call_site::CallSite;
use super::manifest;
use crate::settings::{RunningPackage, Settings};

#[derive(Debug)]
pub(crate) struct Package {
    pub name: &'static str,
    pub dir: PathBuf,
    pub workspace: PathBuf,
    /// Whether `dir` existed at first. A relative `DATADIR_BASETEMP` or journal may create it later.
    pub exists: bool,
}

impl Package {
    pub(super) fn find(site: &CallSite, settings: &Settings) -> Result<Self> {
        let name = site.package_name;
        let built_in = Path::new(site.package_dir);
        // Its place in the workspace holds in every checkout.
        let place = built_in.strip_prefix(site.work_dir).unwrap_or(Path::new(""));

        if let Some(dir) = &settings.package_dir {
            if !dir.is_dir() {
                let message =
                    message!("DATADIR_PACKAGE_DIR is {dir}, which is not a directory", dir);
                return Err(Error::usage(message));
            }
            return Ok(Self::at(name, dir, place));
        }
        Ok(match &settings.running_package {
            None => Self::at(name, built_in, place),
            Some(running) if running.name == name => Self::at(name, &running.dir, place),
            Some(running) => Self::of_helper(name, built_in, place, running),
        })
    }

    /// For a helper in another package than the one whose tests are running.
    fn of_helper(
        name: &'static str,
        built_in: &Path,
        place: &Path,
        running: &RunningPackage,
    ) -> Self {
        for workspace in running.dir.ancestors() {
            let dir = workspace.join(place);
            if manifest::package_value(&dir, "name").is_some_and(|found| found == name) {
                return Self::at(name, &dir, place);
            }
        }
        // It lies outside that workspace, but its temporary folders belong to the workspace's run.
        let mut package = Self::at(name, built_in, place);
        let has_lock_file = |dir: &&Path| dir.join("Cargo.lock").is_file();
        if let Some(workspace) = running.dir.ancestors().find(has_lock_file) {
            package.workspace = workspace.to_owned();
        }
        package
    }

    fn at(name: &'static str, dir: &Path, place: &Path) -> Self {
        let dir = paths::normalize(&path::absolute(dir).unwrap_or_else(|_| dir.to_owned()));
        let workspace = workspace_of(&dir, place).unwrap_or_else(|| dir.clone());
        Self { name, exists: dir.is_dir(), dir, workspace }
    }

    pub fn symlink_tree(&self) -> SymlinkTree<'_> {
        SymlinkTree { package: &self.dir, workspace: &self.workspace }
    }
}

fn workspace_of(dir: &Path, place: &Path) -> Option<PathBuf> {
    let depth = place.iter().count();
    if depth > 0 && dir.ends_with(place) {
        return dir.ancestors().nth(depth).map(Path::to_owned);
    }
    // A member that lies outside its workspace's folder is compiled from its own, and names the other.
    let named = paths::normalize(&dir.join(manifest::package_value(dir, "workspace")?));
    named.join("Cargo.toml").is_file().then_some(named)
}
