//! Packages that are a link farm, as Bazel makes them: real folders, and a link for each file.
//!
//! An absolute link whose target ends in the link's own path within the package is a *stand-in*:
//! `farm/tests/a.txt` linking to `/real/tests/a.txt` stands for that file, and is not test data
//! that happens to be a link.

use std::fs;
use std::path::{Path, PathBuf};

use super::paths;

/// The folders that may be the top of a farm. Both are absolute.
#[derive(Clone, Copy)]
pub(crate) struct LinkFarm<'a> {
    pub package: &'a Path,
    /// For data outside the package, as with `root = "../fixtures"`.
    pub workspace: &'a Path,
}

pub(crate) struct StandIn {
    /// The entry that the link stands for. It may itself be a link.
    pub original: PathBuf,
    /// The package or workspace that the original is in.
    real_top: PathBuf,
    /// The one that the link is in.
    farm_top: PathBuf,
}

impl StandIn {
    /// If the original is a link: its text, as it would read in the farm.
    pub fn link_text(&self) -> Option<PathBuf> {
        let text = fs::read_link(&self.original).ok()?;
        Some(paths::moved(&text, &self.real_top, &self.farm_top).unwrap_or(text))
    }
}

impl LinkFarm<'_> {
    pub fn stand_in(self, link: &Path) -> Option<StandIn> {
        let original = fs::read_link(link).ok()?;
        if !original.has_root() {
            return None;
        }
        let link = paths::resolve_parent(link);
        let tops = [paths::resolve(self.package), paths::resolve(self.workspace)];
        let farm_top = tops.into_iter().find(|top| link.starts_with(top))?;
        let within = link.strip_prefix(&farm_top).ok()?;
        let links_to_itself = paths::resolve_parent(&original) == link;
        if !original.ends_with(within) || links_to_itself {
            return None;
        }
        let real_top = original.ancestors().nth(within.iter().count())?.to_owned();
        Some(StandIn { original, real_top, farm_top })
    }
}
