//! What becomes of a link. The aim: no path through the copy leads back to the checked-in data.

use std::fs;
use std::path::{Path, PathBuf};

use super::Job;
use crate::disk::{self, paths};
use crate::error::{Context, Error, Result};
use crate::platform;

/// A folder that is being copied whole.
pub(super) struct Tree {
    pub real: PathBuf,
    pub copy: PathBuf,
}

pub(super) enum Fate {
    /// A link with this text.
    Link(PathBuf),
    CopyTarget,
}

/// `link` lies in the last of the `open` folders, in the last of the `trees`; `copy` is its new path.
pub(super) fn fate(
    job: &Job,
    trees: &[Tree],
    open: &[PathBuf],
    link: &Path,
    copy: &Path,
) -> Result<Fate> {
    let text = fs::read_link(link).context("read the link", link)?;
    let (source, current, folder) = (&trees[0], &trees[trees.len() - 1], &open[open.len() - 1]);
    // What the link names, and what that comes to once every further link is followed.
    let named = paths::locate(&folder.join(&text));
    let end = platform::canonicalize(link);
    let targets = || [&named].into_iter().chain(end.as_ref().ok());
    let refuse = |why: &str| {
        Err(Error::refusal(format!(
            "cannot copy the link {} to {}: {why}",
            link.display(),
            text.display()
        )))
    };
    let is_cycle = match &end {
        Ok(end) => open.iter().any(|folder| folder.starts_with(end)),
        Err(error) => platform::is_link_loop(error),
    };

    // Within the source even a cycle is harmless, as the link stays a link.
    for tree in [source].into_iter().chain((!is_cycle).then_some(current)) {
        if let Some(inside) = targets().find_map(|target| target.strip_prefix(&tree.real).ok()) {
            if stays_inside(&text, folder, current)
                && named.starts_with(&current.real)
                && job.names.new_path(&text) == text
            {
                return Ok(Fate::Link(text));
            }
            let way = paths::relative(
                copy.parent().unwrap_or(copy),
                &tree.copy.join(job.names.new_path(inside)),
            );
            return Ok(Fate::Link(if way.as_os_str().is_empty() { ".".into() } else { way }));
        }
    }

    let is_absolute = text.has_root();
    let is_protected =
        || (job.protected)().iter().any(|dir| targets().any(|target| target.starts_with(dir)));
    match &end {
        _ if is_absolute && !is_protected() => Ok(Fate::Link(text)),
        Ok(end) if !is_absolute && source.real.starts_with(end) => Ok(Fate::Link(text)),
        _ if is_cycle => refuse("following it leads round in a cycle"),
        Ok(_) => Ok(Fate::CopyTarget),
        Err(error) if !disk::is_absent(error) => Err(Error::io("follow the link", link, error)),
        Err(_) if is_absolute => refuse(
            "nothing is there, and a write through the link would land among the checked-in files",
        ),
        Err(_) => Ok(Fate::Link(text)),
    }
}

/// Whether every step of the way is inside the tree, so that the same text means the same in the copy.
fn stays_inside(text: &Path, folder: &Path, tree: &Tree) -> bool {
    text.is_relative()
        && text
            .ancestors()
            .skip(1)
            .all(|step| paths::resolve(&folder.join(step)).starts_with(&tree.real))
}
