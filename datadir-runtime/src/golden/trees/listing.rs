//! The files and links of a folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::leaf::{Leaf, LeafKind};
use crate::disk::forest::Forest;
use crate::disk::{self, SPECIAL_FILE, paths, skips::Skips};
use crate::error::{Context, Error, Result, Shown};

/// By their paths within the folder.
pub type Leaves = BTreeMap<PathBuf, Leaf>;

/// With a `forest`, links are given as they are compared; without one, as they are.
pub fn leaves(top: &Path, skips: &Skips, forest: Option<Forest>) -> Result<Leaves> {
    if !fs::metadata(top).context("compare the folder", top)?.is_dir() {
        return Err(Error::refusal(format!(
            "cannot compare {}: `assert_tree` needs a folder, and this is a file",
            top.shown()
        )));
    }
    let mut leaves = Leaves::new();
    let mut pending = disk::list(top)?;
    while let Some(path) = pending.pop() {
        let within = path.strip_prefix(top).unwrap_or(&path).to_owned();
        let metadata = fs::symlink_metadata(&path).context("compare", &path)?;
        if skips.names(&within, metadata.is_dir()) {
            continue;
        }
        if metadata.is_dir() {
            pending.extend(disk::list(&path)?);
        } else if metadata.is_file() {
            leaves.insert(within, Leaf::of_file(path, &metadata));
        } else if metadata.is_symlink() {
            let text = match forest.and_then(|forest| forest.stand_in(&path)) {
                Some(stand_in) => stand_in.link_text(),
                None => Some(fs::read_link(&path).context("read the link", &path)?),
            };
            match text {
                Some(text) => {
                    let text =
                        forest.and_then(|_| relative_text(top, &within, &text)).unwrap_or(text);
                    leaves.insert(within, Leaf { path, kind: LeafKind::Link { text } });
                }
                None if path.is_dir() => pending.extend(disk::list(&path)?),
                None => drop(leaves.insert(within, Leaf::follow(&path)?)),
            }
        } else {
            return Err(Error::refusal(format!(
                "cannot compare {}: it is {SPECIAL_FILE}; leave it out with `skip`",
                path.shown()
            )));
        }
    }
    Ok(leaves)
}

/// An absolute link to a place in the same tree names another temporary folder in each run, so it
/// counts as the relative link.
fn relative_text(top: &Path, link: &Path, text: &Path) -> Option<PathBuf> {
    let real_top = text.has_root().then(|| paths::resolve(top))?;
    let target = paths::moved(&paths::resolve_parent(text), &real_top, Path::new(""))?;
    let way = paths::relative(link.parent()?, &target);
    Some(if way.as_os_str().is_empty() { ".".into() } else { way })
}
