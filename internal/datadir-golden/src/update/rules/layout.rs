//! Rules that ensure that an update writes to the path that it reports, and changes nothing outside
//! its entry.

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

/// The number of entries per directory that are examined to detect a symlink tree.
const MAX_SAMPLED: usize = 32;

/// Refuses to write into a symlink tree, such as Bazel's runfiles, because the change would not
/// reach the real package.
pub fn writes_into_symlink_tree(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    let symlink_tree = stored.test.symlink_tree();
    let first = change.dests().next().unwrap_or(change.entry.clone());
    let replaces_mirror = change.dests().any(|dest| symlink_tree.mirrored_entry(&dest).is_some());
    if replaces_mirror || (!first.exists() && is_in_symlink_tree(symlink_tree, &first)) {
        return Ok(Some(message!(
            "the package is a tree of symlinks to the real files, as under Bazel, so the change \
             would be lost\n\
             hint: set DATADIR_PACKAGE_DIR to the real package"
        )));
    }
    Ok(None)
}

/// Returns whether a new file at `path` would be in a symlink tree, judging by the nearest files.
fn is_in_symlink_tree(symlink_tree: SymlinkTree, path: &Path) -> bool {
    let ancestors =
        path.ancestors().skip(1).take_while(|dir| dir.starts_with(symlink_tree.workspace));
    // Start at the nearest ancestor and work outward, descending into each until a file is found.
    let mut unvisited: Vec<PathBuf> = ancestors.map(Path::to_owned).collect();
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

/// Refuses to write through a symlink below the directory that `chosen_dir` returns.
pub fn writes_through_symlink(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    Ok(symlink_in_path(change, &chosen_dir(stored)))
}

/// Returns the entry's nearest ancestor whose location the user chose. It may be a symlink.
///
/// That is the directory of the `golden` option, a shared root, the directory named after the
/// source file, or the directory of the case. The rest of the path comes from the test's name and
/// the key.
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

/// Returns a reason to refuse the change if it would write through a symlink below `trusted`.
/// Symlinks at or above `trusted` are part of the user's layout, and are allowed.
pub fn symlink_in_path(change: &Change, trusted: &Path) -> Option<Message> {
    // A golden file that is a symlink is simply replaced, but updating a tree would follow it.
    let innermost = if change.kind.is_tree() { &change.entry } else { change.entry.parent()? };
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

/// Refuses to update an entry that contains the compared output, or is inside it.
pub fn overlaps_output(proposal: &Proposal) -> Result<Option<Message>> {
    let Some(output) = proposal.output.map(paths::resolve) else { return Ok(None) };
    let entry = proposal.change.canonical_entry();
    if !entry.starts_with(&output) && !output.starts_with(&entry) {
        return Ok(None);
    }
    Ok(Some(message!(
        "it overlaps the output that it is compared with, {output}\n\
         hint: write the output to a `TmpPath`",
        output
    )))
}

/// Refuses a change that would remove a file or directory that matches `skip`.
pub fn removes_skipped(proposal: &Proposal) -> Result<Option<Message>> {
    skipped_path_removed_by(proposal.change)
}

/// Returns a reason to refuse the change if it would remove a skipped path. This happens when a
/// file replaces a directory, which removes all of the directory's contents.
pub fn skipped_path_removed_by(change: &Change) -> Result<Option<Message>> {
    let Some(skips) = change.kind.skips().filter(|skips| !skips.is_empty()) else {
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

/// Returns a skipped path at or below `relative`, in the tree whose canonical path is `entry`.
fn first_skipped(entry: &Path, relative: &Path, skips: &Skips) -> Result<Option<PathBuf>> {
    let dest = entry.join(relative);
    // The path goes through a symlink that the change removes, so nothing there will be deleted.
    if paths::resolve_parent(&dest) != dest {
        return Ok(None);
    }
    let mut unvisited = vec![dest];
    while let Some(path) = unvisited.pop() {
        let Some(metadata) = datadir_fs::entry_metadata(&path)? else { continue };
        if skips.matches(path.strip_prefix(entry).unwrap_or(&path), metadata.is_dir()) {
            return Ok(Some(path));
        }
        if metadata.is_dir() {
            unvisited.extend(datadir_fs::list(&path)?);
        }
    }
    Ok(None)
}
