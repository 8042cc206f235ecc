//! The package's folder now, which need not be where it was built.

use std::fs;
use std::path::{Path, PathBuf};

use crate::disk::forest::Forest;
use crate::disk::paths;
use crate::error::{Error, Result, Shown};
use crate::settings::Settings;

#[derive(Debug)]
pub(crate) struct Package {
    pub name: &'static str,
    pub dir: PathBuf,
    pub workspace: PathBuf,
}

impl Package {
    /// `built_in` was the package's folder when it was compiled, and `work_dir` its workspace's.
    pub fn find(
        name: &'static str,
        built_in: &Path,
        work_dir: &Path,
        settings: &Settings,
    ) -> Result<Self> {
        // Its place in the workspace holds in every checkout.
        let place = built_in.strip_prefix(work_dir).unwrap_or(Path::new(""));
        let at = |dir: &Path| {
            let dir =
                paths::normalize(&std::path::absolute(dir).unwrap_or_else(|_| dir.to_owned()));
            let workspace =
                dir.ancestors().nth(place.iter().count()).filter(|_| dir.ends_with(place));
            Self { name, workspace: workspace.unwrap_or(&dir).to_owned(), dir }
        };
        if let Some(dir) = &settings.package_dir {
            if !dir.is_dir() {
                let message =
                    format!("DATADIR_PACKAGE_DIR is {}, which is not a folder", dir.shown());
                return Err(Error::refusal(message));
            }
            return Ok(at(dir));
        }
        let Some((running_name, running_dir)) = &settings.running_package else {
            return Ok(at(built_in));
        };
        if running_name == name {
            return Ok(at(running_dir));
        }
        // A helper in another package: look for it in the checkout whose tests are running.
        let mut candidates = running_dir.ancestors().map(|workspace| workspace.join(place));
        if let Some(dir) = candidates.find(|dir| holds_package(dir, name)) {
            return Ok(at(&dir));
        }
        // It lies outside that workspace, but its temporary folders belong to the workspace's run.
        let mut package = at(built_in);
        if let Some(workspace) =
            running_dir.ancestors().find(|dir| dir.join("Cargo.lock").is_file())
        {
            package.workspace = workspace.to_owned();
        }
        Ok(package)
    }

    pub fn forest(&self) -> Forest<'_> {
        Forest { package: &self.dir, workspace: &self.workspace }
    }
}

/// Enough of TOML to tell one package's manifest from another's.
fn holds_package(dir: &Path, name: &str) -> bool {
    let manifest = fs::read_to_string(dir.join("Cargo.toml")).unwrap_or_default();
    let mut in_package = false;
    manifest.trim_start_matches('\u{feff}').lines().any(|line| {
        let code = line.split('#').next().unwrap_or(line).replace([' ', '\t', '"', '\''], "");
        if code.starts_with('[') {
            in_package = code == "[package]";
        }
        code.strip_prefix(if in_package { "name=" } else { "package.name=" }) == Some(name)
    })
}
