//! An update writes where it seems to, and touches nothing but its entry.

use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::message::Message;
use datadir_fs::skips::Skips;
use datadir_fs::symlink_tree::SymlinkTree;
use datadir_fs::{message, paths};

use crate::stored::StoredEntry;
use crate::update::change::Change;
use crate::update::proposal::Proposal;

/// How many entries of a folder are looked at, to tell whether it belongs to a link farm.
const MAX_SAMPLED: usize = 32;

pub fn writes_into_symlink_tree(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    let symlink_tree = stored.test.symlink_tree();
    let first = change.targets().next().unwrap_or(change.entry.clone());
    let replaces_mirror =
        change.targets().any(|target| symlink_tree.mirrored_entry(&target).is_some());
    if replaces_mirror || (!first.exists() && is_in_symlink_tree(symlink_tree, &first)) {
        return Ok(Some(message!(
            "the package is a tree of symlinks to the real files, as under Bazel, so the change \
             would be lost\n\
             hint: set DATADIR_PACKAGE_DIR to the real package"
        )));
    }
    Ok(None)
}

/// Whether a new file at `path` would be in a link farm, judged by the nearest few files.
fn is_in_symlink_tree(symlink_tree: SymlinkTree, path: &Path) -> bool {
    let around = path.ancestors().skip(1).take_while(|dir| dir.starts_with(symlink_tree.workspace));
    // From the nearest folder outwards, and into each until one holds a file.
    let mut unvisited: Vec<PathBuf> = around.map(Path::to_owned).collect();
    unvisited.reverse();
    while let Some(dir) = unvisited.pop() {
        let Ok(entries) = fs::read_dir(dir) else { continue };
        let mut has_mirror = false;
        for entry in entries.flatten().take(MAX_SAMPLED) {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                unvisited.push(entry.path());
            } else if symlink_tree.mirrored_entry(&entry.path()).is_some() {
                has_mirror = true;
            } else {
                return false;
            }
        }
        if has_mirror {
            return true;
        }
    }
    false
}

pub fn writes_through_link(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    Ok(link_on_the_way(change, &chosen_dir(stored)))
}

/// The folder around the entry that the user named: that of the option `golden`, a root, the folder of
/// the source file, or that of the case. Whatever lies below it, datadir has made up from names.
fn chosen_dir(stored: &StoredEntry) -> PathBuf {
    if let Some(dir) = stored.golden_dir() {
        return dir.to_owned();
    }
    let case_dir = stored.test.case.as_ref().map(|case| case.search_dir.as_path());
    let is_chosen = |dir: &&Path| {
        let is_outermost = !stored.search_dirs.iter().any(|other| Some(&**other) == dir.parent());
        is_outermost || stored.test.search.is_root(dir) || case_dir == Some(dir)
    };
    stored.dir.ancestors().find(is_chosen).unwrap_or(&stored.dir).to_owned()
}

/// Links at or above `trusted` are the user's layout.
pub fn link_on_the_way(change: &Change, trusted: &Path) -> Option<Message> {
    // A golden file that is a link is replaced by a file; a tree would be written through.
    let innermost = if change.shape.is_tree() { &change.entry } else { change.entry.parent()? };
    let symlink =
        innermost.ancestors().take_while(|&dir| dir != trusted).find(|dir| dir.is_symlink())?;
    let symlink =
        if symlink == change.entry { message!("it") } else { message!("{symlink}", symlink) };
    Some(message!(
        "{symlink} is a symlink, and an update never writes through a symlink\n\
         hint: replace it with a real directory, or store the output elsewhere",
        symlink
    ))
}

pub fn overlaps_output(proposal: &Proposal) -> Result<Option<Message>> {
    let Some(output) = proposal.output.map(paths::resolve) else { return Ok(None) };
    let entry = proposal.change.real_entry();
    if !entry.starts_with(&output) && !output.starts_with(&entry) {
        return Ok(None);
    }
    Ok(Some(message!(
        "it overlaps the directory that it is compared with, {output}\n\
         hint: write the output to a `TmpPath`",
        output
    )))
}

pub fn removes_skipped(proposal: &Proposal) -> Result<Option<Message>> {
    skipped_entry_in_the_way(proposal.change)
}

/// A file cannot take a folder's place without removing all that is in it.
pub fn skipped_entry_in_the_way(change: &Change) -> Result<Option<Message>> {
    let Some(skips) = change.shape.skips().filter(|skips| !skips.is_empty()) else {
        return Ok(None);
    };
    let entry = paths::resolve(&change.entry);
    for edit in change.writes() {
        if let Some(skipped) = first_skipped(&entry, &edit.path, skips)? {
            return Ok(Some(message!(
                "storing {file} would remove entries that `skip` leaves out, such as {skipped}\n\
                 hint: remove them yourself",
                file = edit.path,
                skipped,
            )));
        }
    }
    Ok(None)
}

/// A skipped entry at or below `place`, in the tree at the real path `entry`.
fn first_skipped(entry: &Path, place: &Path, skips: &Skips) -> Result<Option<PathBuf>> {
    let target = entry.join(place);
    // Below a stored link, which the change removes, nothing is in the way.
    if paths::resolve_parent(&target) != target {
        return Ok(None);
    }
    let mut unvisited = vec![target];
    while let Some(path) = unvisited.pop() {
        let Some(there) = datadir_fs::entry_metadata(&path)? else { continue };
        if skips.matches(path.strip_prefix(entry).unwrap_or(&path), there.is_dir()) {
            return Ok(Some(path));
        }
        if there.is_dir() {
            unvisited.extend(datadir_fs::list(&path)?);
        }
    }
    Ok(None)
}
