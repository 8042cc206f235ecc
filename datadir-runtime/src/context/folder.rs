//! The test's temporary folder: made on first use, and kept or removed when the test ends.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::{fs, thread};

use super::Test;
use crate::disk::{self, paths, remove};
use crate::error::{Context, Error, Result};
use crate::settings::Keep;
use crate::{platform, report, sync};

#[derive(Default)]
pub(super) struct Folder {
    path: OnceLock<PathBuf>,
    /// The overlays beside it. Also held while the folder is made.
    siblings: Mutex<Vec<PathBuf>>,
    is_closed: AtomicBool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Passed,
    Failed,
    Unknown,
}

/// What to do about a link or a file that stands where a folder is needed.
#[derive(Clone, Copy)]
pub(crate) enum InTheWay<'a> {
    Refuse,
    /// Remove it, unless it is the copy of a link that lies on the way to this source.
    Replace {
        source: &'a Path,
    },
}

impl Test {
    pub fn folder(&self) -> Result<&Path> {
        if let Some(path) = self.folder.path.get() {
            return Ok(path);
        }
        let _making = sync::lock(&self.folder.siblings);
        if let Some(path) = self.folder.path.get() {
            return Ok(path);
        }
        let path = match &self.case {
            Some(case) => self.run()?.new_folder(&format!("{}-{}", self.function, case.name))?,
            None => self.run()?.new_folder(self.function)?,
        };
        Ok(self.folder.path.get_or_init(|| path))
    }

    pub fn folder_if_made(&self) -> Option<&Path> {
        self.folder.path.get().map(PathBuf::as_path)
    }

    /// A new, empty folder beside the test's, which shares its fate.
    pub fn new_sibling(&self) -> Result<PathBuf> {
        let mut path = self.folder()?.as_os_str().to_owned();
        let mut siblings = sync::lock(&self.folder.siblings);
        path.push(format!("+{}", siblings.len() + 1));
        let path = PathBuf::from(path);
        fs::create_dir(&path).context("make the folder", &path)?;
        siblings.push(path.clone());
        Ok(path)
    }

    /// The real path for `key` in the test's folder, with its parents made. The test may have put
    /// anything there by now, so each step is checked: none may lead out of the folder.
    pub fn place_for(&self, key: &Path, in_the_way: InTheWay) -> Result<PathBuf> {
        let top = self.folder()?;
        let mut path = top.to_owned();
        let mut steps_left = key.iter().count();
        make_real_folder(&path, in_the_way)?;
        for name in key.parent().unwrap_or(key) {
            path.push(name);
            steps_left -= 1;
            let may_follow = || match in_the_way {
                InTheWay::Refuse => true,
                InTheWay::Replace { source } => {
                    source.ancestors().nth(steps_left).is_some_and(Path::is_symlink)
                }
            };
            if path.is_symlink() && path.is_dir() && may_follow() {
                let real = paths::resolve(&path);
                if real.starts_with(top) {
                    path = real;
                }
            }
            make_real_folder(&path, in_the_way)?;
        }
        path.extend(key.file_name());
        Ok(path)
    }

    /// Never fails and never panics: it runs in `Drop`.
    pub(super) fn close_folder(&self, outcome: Outcome) {
        let Some(path) = self.folder.path.get() else { return };
        if self.folder.is_closed.swap(true, Ordering::Relaxed) {
            return;
        }
        let keep = match (self.settings.keep, outcome) {
            // Whoever judges the test later may still look inside.
            (_, Outcome::Unknown) | (Keep::All, _) | (Keep::Failed, Outcome::Failed) => true,
            (Keep::Failed, Outcome::Passed) | (Keep::None, _) => false,
        };
        let close = |path: &Path| {
            if !keep {
                // Most are empty, and that takes one call. What resists goes when the run is pruned.
                let _ = fs::remove_dir(path).or_else(|_| remove::all(path));
            } else if outcome != Outcome::Passed && path.exists() {
                report::in_test_output(&format!("kept {} ({})", path.display(), size_of(path)));
            }
        };
        close(path);
        for sibling in &*sync::lock(&self.folder.siblings) {
            close(sibling);
        }
    }
}

impl Drop for Test {
    /// Nothing judges a folder from `tmp_path!()`, but whoever sees a panic will want its path.
    fn drop(&mut self) {
        if thread::panicking() {
            self.close_folder(Outcome::Unknown);
        }
    }
}

fn make_real_folder(path: &Path, in_the_way: InTheWay) -> Result<()> {
    match (disk::inspect(path)?, in_the_way) {
        (Some(there), InTheWay::Replace { .. })
            if there.is_dir() && there.permissions() != platform::writable(&there) =>
        {
            return fs::set_permissions(path, platform::writable(&there)).context("open up", path);
        }
        (Some(there), _) if there.is_dir() => return Ok(()),
        (Some(there), InTheWay::Refuse) => {
            let what = if there.is_symlink() {
                "a link that leads to no folder inside the test's"
            } else {
                "a file"
            };
            return Err(Error::refusal(format!(
                "cannot write below {}: it is {what}",
                path.display()
            )));
        }
        (Some(_), InTheWay::Replace { .. }) => remove::all(path).context("replace", path)?,
        (None, _) => {}
    }
    match fs::create_dir(path) {
        // Another of the test's threads was quicker.
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
        made => made.context("make the folder", path),
    }
}

fn size_of(folder: &Path) -> String {
    let Ok(bytes) = fs_extra::dir::get_size(folder) else { return "size unknown".into() };
    let (mut size, mut unit) = (bytes as f64, None);
    for next in ["KiB", "MiB", "GiB", "TiB"] {
        if size >= 1024.0 {
            (size, unit) = (size / 1024.0, Some(next));
        }
    }
    unit.map_or(format!("{bytes} B"), |unit| format!("{size:.1} {unit}"))
}
