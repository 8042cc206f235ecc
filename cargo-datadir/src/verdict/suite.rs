//! The cases of one `each`, as they are on disk now.

use std::path::{Path, PathBuf};

use anyhow::Result;
use datadir_common::cases::{Options, Selection, Treatment};

pub struct Suite {
    selection: Selection,
    /// With those that are excluded.
    pub cases: Vec<Case>,
    /// The `@file` lists.
    pub lists: Vec<PathBuf>,
}

pub struct Case {
    pub path: PathBuf,
    pub relative: PathBuf,
    pub is_folder: bool,
    pub is_excluded: bool,
}

impl Suite {
    /// `None` without `each`, or if the options are wrong: then no test was compiled from them.
    pub fn list(package: &Path, options: &Options) -> Result<Option<Self>> {
        let only_each = Options { each: options.each.clone(), ..Options::default() };
        let (false, Ok(selection), Ok(all)) = (
            options.each.is_empty(),
            Selection::new(package, options),
            Selection::new(package, &only_each),
        ) else {
            return Ok(None);
        };
        let describe = |(relative, _): (PathBuf, _)| {
            let path = selection.folder().join(&relative);
            let is_excluded = selection.treatment(&relative) == Treatment::Exclude;
            Case { is_folder: path.is_dir(), path, relative, is_excluded }
        };
        let cases = all.list()?.cases.into_iter().map(describe).collect();
        let list_path = |file| datadir_common::paths::normalize(&package.join(file));
        let lists = options.list_files().into_iter().map(list_path).collect();
        Ok(Some(Self { selection, cases, lists }))
    }

    /// Where the cases' relative paths start.
    pub fn folder(&self) -> &Path {
        self.selection.folder()
    }

    /// Whether `exclude` matches the file, or a folder that it is in.
    pub fn excludes(&self, file: &Path) -> bool {
        let is_excluded = |relative| self.selection.treatment(relative) == Treatment::Exclude;
        file.strip_prefix(self.folder()).is_ok_and(|relative| relative.ancestors().any(is_excluded))
    }
}

impl Case {
    /// The folder that goes first in its search order.
    pub fn folder(&self) -> &Path {
        self.folder_of(&self.path)
    }

    /// Where its golden keys are looked for, given the folder of the option `golden`.
    pub fn golden_folder(&self, golden: &Path) -> PathBuf {
        self.folder_of(&golden.join(&self.relative)).to_owned()
    }

    fn folder_of<'p>(&self, path: &'p Path) -> &'p Path {
        path.parent().filter(|_| !self.is_folder).unwrap_or(path)
    }
}
