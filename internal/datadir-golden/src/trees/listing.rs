//! Lists the files and symlinks in a directory tree.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::skips::Skips;
use datadir_fs::symlink_tree::SymlinkTree;
use datadir_fs::{SPECIAL_FILE, message, paths};

use super::file_info::{FileInfo, FileKind};

/// The files and symlinks of a tree, keyed by their paths relative to its root.
pub type FileMap = BTreeMap<PathBuf, FileInfo>;

/// The way in which [`list_files`] treats symlinks.
#[derive(Clone, Copy)]
pub enum SymlinkMode<'a> {
    /// Each symlink is listed with its actual target.
    Verbatim,
    /// A symlink that belongs to a symlink tree, such as Bazel's runfiles, is listed as the entry
    /// that it mirrors. An absolute symlink that points inside the listed tree is listed as the
    /// equivalent relative one.
    Normalized(SymlinkTree<'a>),
}

/// Recursively lists the files and symlinks in `root`, except for those that match `skips`.
pub fn list_files(root: &Path, skips: &Skips, symlink_mode: SymlinkMode) -> Result<FileMap> {
    if !fs::metadata(root).context("compare the directory", root)?.is_dir() {
        return Err(Error::invalid_input(message!(
            "cannot compare {root}: `assert_tree` needs a directory, but this is a file",
            root
        )));
    }
    let mut files = FileMap::new();
    let mut unvisited = datadir_fs::list(root)?;
    while let Some(path) = unvisited.pop() {
        let relative = path.strip_prefix(root).unwrap_or(&path).to_owned();
        let metadata = fs::symlink_metadata(&path).context("compare", &path)?;
        if skips.matches(&relative, metadata.is_dir()) {
            continue;
        }
        let symlink_target = if metadata.is_symlink() {
            symlink_target(root, &relative, symlink_mode)?
        } else {
            None
        };
        if let Some(target) = symlink_target {
            files.insert(relative, FileInfo { path, kind: FileKind::Symlink { target } });
        } else if path.is_dir() {
            unvisited.extend(datadir_fs::list(&path)?);
        } else if metadata.is_file() || metadata.is_symlink() {
            files.insert(relative, FileInfo::follow(&path)?);
        } else {
            return Err(Error::invalid_input(message!(
                "cannot compare {path}: it is {SPECIAL_FILE}\nhint: leave it out with `skip`",
                path
            )));
        }
    }
    Ok(files)
}

/// Returns the target to list for a symlink, or `None` if it only mirrors a file or directory.
fn symlink_target(
    root: &Path,
    relative: &Path,
    symlink_mode: SymlinkMode,
) -> Result<Option<PathBuf>> {
    let symlink = root.join(relative);
    let own_target = fs::read_link(&symlink).context("read the symlink", &symlink)?;
    let SymlinkMode::Normalized(symlink_tree) = symlink_mode else { return Ok(Some(own_target)) };
    let target = match symlink_tree.mirrored_entry(&symlink) {
        Some(mirrored_entry) => mirrored_entry.symlink_target(),
        None => Some(own_target),
    };
    Ok(target.map(|target| relative_target(root, relative, &target).unwrap_or(target)))
}

/// Converts an absolute target inside the tree to a relative one. The absolute target would never
/// match, because it contains a different temporary directory in each run.
fn relative_target(root: &Path, symlink: &Path, target: &Path) -> Option<PathBuf> {
    if !target.has_root() {
        return None;
    }
    let resolved = paths::resolve_parent(target);
    let from_root = resolved.strip_prefix(paths::resolve(root)).ok()?;
    let relative = paths::relative(symlink.parent()?, from_root);
    Some(if relative.as_os_str().is_empty() { ".".into() } else { relative })
}
