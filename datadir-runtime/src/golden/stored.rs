//! Finds the stored entry for a golden key or a recording, or the place for a new one.

use std::path::{Path, PathBuf};

use super::checkout::Checkout;
use crate::context::Test;
use crate::disk::{key::Key, paths};
use crate::error::{Error, Result, named, named_key, quoted};
use crate::search::{Missing, Search};

/// Which folders a key is looked for in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lookup {
    /// Those below the option `golden`, or without it the search order.
    Golden,
    /// One folder: the case's place below the option `golden`, or without it the folder that holds the case.
    Case,
    /// The search order.
    Recording,
}

pub(crate) struct Stored<'a> {
    pub test: &'a Test,
    pub checkout: Checkout<'a>,
    pub key: Key,
    /// The folders that were searched, if they are not the search order.
    pub other_dirs: Option<Vec<PathBuf>>,
    /// The one that it is in, or would go to.
    pub dir: PathBuf,
    /// That joined with the key.
    pub path: PathBuf,
    /// Where to read it; `None` if it is missing.
    pub contents: Option<PathBuf>,
}

impl<'a> Stored<'a> {
    pub fn find(test: &'a Test, key: &Path, lookup: Lookup) -> Result<Self> {
        let (key, checkout) = (Search::key(key)?, Checkout::of(test.declaration));
        let other_dirs = other_dirs(test, lookup);
        let mut found = None;
        for dir in other_dirs.as_ref().unwrap_or(&test.search().order.dirs) {
            if let Some(contents) = checkout.find(dir, &key)? {
                found = Some((dir.clone(), Some(contents)));
                break;
            }
        }
        let (dir, contents) = found.unwrap_or_else(|| match &other_dirs {
            Some(dirs) => (dirs[0].clone(), None),
            None => (test.search().dir_for_new_files().to_owned(), None),
        });
        let stored =
            Self { path: dir.join(key.path()), test, checkout, key, other_dirs, dir, contents };
        if lookup != Lookup::Recording {
            stored.require_no_mistaken_root()?;
        }
        Ok(stored)
    }

    /// Whether it is in a folder of the test itself or of its case, and so no other test's.
    pub fn is_own(&self) -> bool {
        match &self.other_dirs {
            Some(dirs) => dirs[0] == self.dir,
            None => self.test.search().own_dirs().any(|dir| *dir == self.dir),
        }
    }

    /// `what` is "golden file" or "recording".
    pub fn miss(&self, what: &str) -> Error {
        let (what, missing) =
            (format!("no {what} {}", named_key(self.key.path())), Missing::Output(&self.key));
        match &self.other_dirs {
            Some(dirs) => self.test.search().miss_in(dirs, &what, missing),
            None => self.test.search().miss(&what, missing),
        }
    }

    /// With `each = "source/*"` and `root = "target"`, the key `a.rs` finds `source/a.rs` first. Every
    /// case would pass against itself, while the files in `target` are never looked at.
    fn require_no_mistaken_root(&self) -> Result<()> {
        let (Some(case), Some(root), None) = (
            &self.test.case,
            self.test.declaration.root_option,
            self.test.declaration.golden_option,
        ) else {
            return Ok(());
        };
        let Some(relative) = paths::moved(&self.path, &case.path, &case.relative) else {
            return Ok(());
        };
        let (search, own) = (self.test.search(), paths::resolve(&self.path));
        let levels = search.order.roots.iter().flat_map(|root| {
            // A case that is a folder may well override a shared file of the same key.
            let by_key = search
                .order
                .dirs
                .iter()
                .filter(|dir| !case.is_folder && dir.starts_with(&root.dir));
            by_key
                .map(|dir| dir.join(self.key.path()))
                .chain([root.dir.join(&relative)])
                .map(move |path| (root, path))
        });
        for (holder, other) in levels {
            if own.exists()
                && other.exists()
                && other.is_dir() == own.is_dir()
                && paths::resolve(&other) != own
            {
                return Err(Error::refusal(format!(
                    "the golden key {} finds the case's own file, {}, and not {}, so the case would be compared \
                     with itself; in place of `root = {root:?}`, give the option `golden = {}`",
                    named_key(self.key.path()),
                    search.location.show(&self.path),
                    search.location.show(&other),
                    named(&quoted(&paths::relative(search.location.package, &holder.dir))),
                )));
            }
        }
        Ok(())
    }
}

/// The folder of the option `golden`.
pub(super) fn golden_folder(test: &Test) -> Option<PathBuf> {
    Some(paths::normalize(&test.declaration.package.dir.join(test.declaration.golden_option?)))
}

fn other_dirs(test: &Test, lookup: Lookup) -> Option<Vec<PathBuf>> {
    match (lookup, golden_folder(test), &test.case) {
        (Lookup::Case, None, Some(case)) => Some(vec![case.parent().to_owned()]),
        (Lookup::Recording, ..) | (_, None, _) => None,
        (_, Some(folder), None) => Some(test.search().location.levels_below(&folder)),
        (Lookup::Golden, Some(folder), Some(case)) if case.is_folder => {
            Some(vec![folder.join(&case.relative)])
        }
        (_, Some(folder), Some(case)) => Some(vec![paths::below(&folder, case.relative.parent()?)]),
    }
}
