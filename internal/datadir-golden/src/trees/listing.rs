//! The files and links of a folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::skips::Skips;
use datadir_fs::symlink_tree::SymlinkTree;
use datadir_fs::{SPECIAL_FILE, message, paths};

use super::leaf::{Leaf, LeafKind};

/// By their paths within the folder.
pub type Leaves = BTreeMap<PathBuf, Leaf>;

#[derive(Clone, Copy)]
pub enum Links<'a> {
    AsTheyAre,
    /// A link of the farm counts as what it stands for, and an absolute link into the tree as relative.
    AsCompared(SymlinkTree<'a>),
}

pub fn leaves(top: &Path, skips: &Skips, links: Links) -> Result<Leaves> {
    if !fs::metadata(top).context("compare the directory", top)?.is_dir() {
        return Err(Error::invalid_input(message!(
            "cannot compare {top}: `assert_tree` needs a directory, but this is a file",
            top
        )));
    }
    let mut leaves = Leaves::new();
    let mut unvisited = datadir_fs::list(top)?;
    while let Some(path) = unvisited.pop() {
        let within = path.strip_prefix(top).unwrap_or(&path).to_owned();
        let metadata = fs::symlink_metadata(&path).context("compare", &path)?;
        if skips.matches(&within, metadata.is_dir()) {
            continue;
        }
        let link_text = if metadata.is_symlink() { link_text(top, &within, links)? } else { None };
        if let Some(text) = link_text {
            leaves.insert(within, Leaf { path, kind: LeafKind::Link { text } });
        } else if path.is_dir() {
            unvisited.extend(datadir_fs::list(&path)?);
        } else if metadata.is_file() || metadata.is_symlink() {
            leaves.insert(within, Leaf::follow(&path)?);
        } else {
            return Err(Error::invalid_input(message!(
                "cannot compare {path}: it is {SPECIAL_FILE}\nhint: leave it out with `skip`",
                path
            )));
        }
    }
    Ok(leaves)
}

/// `None` if the link only stands for a file or a folder.
fn link_text(top: &Path, within: &Path, links: Links) -> Result<Option<PathBuf>> {
    let link = top.join(within);
    let own_text = fs::read_link(&link).context("read the symlink", &link)?;
    let Links::AsCompared(symlink_tree) = links else { return Ok(Some(own_text)) };
    let text = match symlink_tree.mirrored_entry(&link) {
        Some(mirrored_entry) => mirrored_entry.symlink_target(),
        None => Some(own_text),
    };
    Ok(text.map(|text| relative_text(top, within, &text).unwrap_or(text)))
}

/// An absolute link to a place in the same tree names another temporary folder in each run, so it
/// counts as the relative link.
fn relative_text(top: &Path, link: &Path, text: &Path) -> Option<PathBuf> {
    if !text.has_root() {
        return None;
    }
    let target = paths::resolve_parent(text);
    let within = target.strip_prefix(paths::resolve(top)).ok()?;
    let way = paths::relative(link.parent()?, within);
    Some(if way.as_os_str().is_empty() { ".".into() } else { way })
}
