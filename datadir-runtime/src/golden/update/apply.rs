//! Carries a change out. This is the only code that writes to the checkout.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::change::{Action, Change, Edit, Shape};
use crate::disk::{self, remove};
use crate::error::{Context, Result};
use crate::golden::trees::{self, Leaf, LeafKind, Leaves};
use crate::platform;
use crate::run::Run;

/// Saves the old entry in a folder of the run named after `test`, writes, and returns the notice.
pub fn store(change: &Change, run: &Run, test: &str) -> Result<String> {
    let Change { entry, shape, is_new, edits, remark } = change;
    let mut notice = match shape {
        Shape::Recording => format!("recorded {}", entry.display()),
        _ => format!("{} {}{remark}", if *is_new { "created" } else { "updated" }, entry.display()),
    };
    if !is_new {
        if entry.is_symlink() {
            notice += " (the link is now a file; its target is unchanged)";
        }
        let saved =
            run.new_folder(&format!("{test}-old"))?.join(entry.file_name().unwrap_or_default());
        let copy = |(path, leaf)| Edit { path, action: Action::Copy(leaf) };
        write(
            &saved,
            shape,
            &stored_leaves(entry, shape)?.into_iter().map(copy).collect::<Vec<_>>(),
        )?;
        notice += &format!("; the old one is saved as {}", saved.display());
    }
    write(entry, shape, edits)?;
    if let Some(special) = edits.iter().filter(|edit| edit.writes()).find_map(special_to_git) {
        notice += &format!(
            "\ndatadir: {} is special to Git, which may now leave out or alter files of that tree; \
             to keep it out of the stored tree, delete it and give `.skip({:?})`",
            entry.join(special).display(),
            special.file_name().unwrap_or_default()
        );
    }
    Ok(notice)
}

fn special_to_git<'e>(edit: &'e Edit) -> Option<&'e Path> {
    let is_special = |path: &&Path| {
        [".git", ".gitignore", ".gitattributes"].iter().any(|name| path.ends_with(name))
    };
    edit.path.ancestors().filter(is_special).last()
}

/// What the checkout holds at an entry now, with links as they are.
pub fn stored_leaves(entry: &Path, shape: &Shape) -> Result<Leaves> {
    let mut leaves = Leaves::new();
    match (Leaf::at(entry)?, shape.skips()) {
        (Some(leaf), _) => drop(leaves.insert(PathBuf::new(), leaf)),
        (None, Some(skips)) if entry.exists() => leaves = trees::leaves(entry, skips, None)?,
        (None, _) => {}
    }
    Ok(leaves)
}

/// Every new file is drafted before the first old one is touched, so a full disk changes nothing. Each
/// then takes its place in one step, and a link in that place is replaced, not followed.
pub fn write(entry: &Path, shape: &Shape, edits: &[Edit]) -> Result<()> {
    let folder = if shape.skips().is_some() { entry } else { entry.parent().unwrap_or(entry) };
    let new_folders: Vec<&Path> = folder.ancestors().take_while(|dir| !dir.exists()).collect();
    let mut drafts = Vec::new();
    let written = draft_all(folder, entry, edits, &mut drafts)
        .and_then(|()| put_in_place(entry, edits, &drafts));
    if written.is_err() {
        drafts.iter().for_each(|(draft, _)| drop(platform::unlink(draft)));
        // An empty folder of the test's own would change what `dir()` gives.
        let _ = new_folders.into_iter().try_for_each(fs::remove_dir);
    }
    written
}

/// Adds each draft's path and its target to `drafts`.
fn draft_all(
    folder: &Path,
    entry: &Path,
    edits: &[Edit],
    drafts: &mut Vec<(PathBuf, PathBuf)>,
) -> Result<()> {
    fs::create_dir_all(folder).context("make the folder", folder)?;
    for edit in edits.iter().filter(|edit| edit.writes()) {
        let (draft, target) = (disk::draft_path(folder), edit.target(entry));
        drafts.push((draft.clone(), target.clone()));
        write_draft(&draft, &target, edit).context("write", &target)?;
    }
    Ok(())
}

fn write_draft(draft: &Path, target: &Path, edit: &Edit) -> io::Result<()> {
    if let Action::Copy(Leaf { path, kind: LeafKind::Link { text } }) = &edit.action {
        return platform::symlink(text, draft, platform::is_link_to_folder(path));
    }
    let mut file = OpenOptions::new().write(true).create_new(true).open(draft)?;
    match &edit.action {
        Action::Write { bytes, .. } => file.write_all(bytes)?,
        Action::Copy(leaf) => drop(io::copy(&mut File::open(&leaf.path)?, &mut file)?),
        Action::Remove => {}
    }
    // A file that is replaced keeps its permissions; a new one gets the usual ones.
    let old = fs::symlink_metadata(target).ok().filter(fs::Metadata::is_file);
    let model = old.map_or_else(|| file.metadata(), Ok)?;
    file.set_permissions(match platform::is_executable(&model) == edit.is_executable() {
        true => model.permissions(),
        false => platform::with_executable(&model, edit.is_executable()),
    })
}

fn put_in_place(entry: &Path, edits: &[Edit], drafts: &[(PathBuf, PathBuf)]) -> Result<()> {
    // Removals first: no stored link is then left for a write to pass through.
    for edit in edits.iter().filter(|edit| !edit.writes()) {
        let target = edit.target(entry);
        platform::unlink(&target).context("remove", &target)?;
        let mut emptied = target.ancestors().skip(1).take_while(|&folder| folder != entry);
        let _ = emptied.try_for_each(fs::remove_dir);
    }
    for (draft, target) in drafts {
        let make_room = || match fs::symlink_metadata(target) {
            // Only empty folders can be left in it.
            Ok(there) if there.is_dir() => remove::all(target),
            Ok(_) => Ok(()),
            Err(_) => fs::create_dir_all(target.parent().unwrap_or(target)),
        };
        make_room().and_then(|()| fs::rename(draft, target)).context("write", target)?;
    }
    Ok(())
}
