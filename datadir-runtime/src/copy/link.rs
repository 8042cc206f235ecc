//! What becomes of a link. The aim: no path through the copy leads back to the checked-in data.

use std::fs;
use std::path::{Path, PathBuf};

use super::names::NameRules;
use crate::disk::{self, forest::Forest, paths};
use crate::error::{Context, Error, Result, Shown};
use crate::platform;

/// What a test's copy knows of the checkout. A `Copier` knows none.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub forest: Forest<'a>,
    /// The test's data folders, which may lie outside the workspace.
    pub data: &'a [PathBuf],
}

impl Surroundings<'_> {
    /// Whether a write to this real path could change a checked-in file.
    fn hold(&self, path: &Path) -> bool {
        let checkout = [self.forest.workspace, self.forest.package];
        let mut dirs = self.data.iter().map(PathBuf::as_path).chain(checkout);
        dirs.any(|dir| path.starts_with(paths::resolve(dir)))
    }
}

/// A folder that is being copied whole.
pub(super) struct Tree {
    pub real: PathBuf,
    pub copy: PathBuf,
}

/// How far the walk over the source has got.
#[derive(Default)]
pub(super) struct Walk {
    /// The source, then each folder outside it that the walk has entered through a link.
    pub trees: Vec<Tree>,
    /// The real folders that the walk is inside.
    pub open: Vec<PathBuf>,
}

pub(super) enum LinkCopy {
    /// With this text.
    AsLink(PathBuf),
    AsTarget,
}

/// `link` lies in the folder that the walk is at, and `copy` is its new path.
pub(super) fn decide(
    Walk { trees, open }: &Walk,
    names: &NameRules,
    surroundings: Option<Surroundings>,
    link: &Path,
    copy: &Path,
) -> Result<LinkCopy> {
    let text = match surroundings.and_then(|around| around.forest.stand_in(link)) {
        Some(stand_in) => match stand_in.link_text() {
            Some(text) => text,
            None => return Ok(LinkCopy::AsTarget),
        },
        None => fs::read_link(link).context("read the link", link)?,
    };
    let (source, current, folder) = (&trees[0], &trees[trees.len() - 1], &open[open.len() - 1]);
    // What the link names, and what that comes to once every further link is followed.
    let named = paths::resolve_parent(&folder.join(&text));
    let end = platform::canonicalize(link);
    let targets = || [&named].into_iter().chain(end.as_ref().ok());
    let refuse = |why: &str| {
        Err(Error::refusal(format!(
            "cannot copy the link {} to {}: {why}",
            link.shown(),
            text.shown()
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
                && names.new_path(&text) == text
            {
                return Ok(LinkCopy::AsLink(text));
            }
            let way = paths::relative(
                copy.parent().unwrap_or(copy),
                &tree.copy.join(names.new_path(inside)),
            );
            return Ok(LinkCopy::AsLink(if way.as_os_str().is_empty() { ".".into() } else { way }));
        }
    }

    let is_absolute = text.has_root();
    let is_protected =
        || surroundings.is_some_and(|around| targets().any(|target| around.hold(target)));
    match &end {
        _ if is_absolute && !is_protected() => Ok(LinkCopy::AsLink(text)),
        Ok(end) if !is_absolute && source.real.starts_with(end) => Ok(LinkCopy::AsLink(text)),
        _ if is_cycle => refuse("following it leads round in a cycle"),
        Ok(_) => Ok(LinkCopy::AsTarget),
        Err(error) if !disk::is_absent(error) => Err(Error::io("follow the link", link, error)),
        Err(_) if is_absolute => refuse(
            "nothing is there, and a write through the link would land among the checked-in files",
        ),
        Err(_) => Ok(LinkCopy::AsLink(text)),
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
