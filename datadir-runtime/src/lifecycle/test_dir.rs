//! The test's temporary folder: made on first use, and kept or removed when the test ends.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::thread::Thread;

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::size::size_of;
use datadir_fs::{message, paths, platform, remove, report, sync};

use super::expectation::case_number;
use crate::config::TestConfig;
use crate::run::Run;

pub(crate) struct TestDir {
    config: &'static TestConfig,
    name: DirName,
    path: OnceLock<PathBuf>,
    /// The folders of `overlay` and `copy`. Also held while the folder is made.
    siblings: Mutex<Vec<PathBuf>>,
}

pub(super) enum DirName {
    Given(String),
    /// For a macro, which may be in a helper: the harness names each thread after its test.
    OfThread {
        thread: Thread,
        fallback: &'static str,
    },
}

/// What to do about a link or a file that stands where a folder is needed.
#[derive(Clone, Copy)]
pub(crate) enum OnObstacle<'a> {
    Refuse,
    /// Remove it, unless it is the copy of a link that lies on the way to this source.
    Replace {
        source: &'a Path,
    },
}

impl TestDir {
    pub(super) fn new(config: &'static TestConfig, name: DirName) -> Self {
        Self { config, name, path: OnceLock::new(), siblings: Mutex::default() }
    }

    pub fn path(&self) -> Result<&Path> {
        if let Some(path) = self.path.get() {
            return Ok(path);
        }
        let _making = sync::lock(&self.siblings);
        if let Some(path) = self.path.get() {
            return Ok(path);
        }
        let run = Run::get(&self.config.package.workspace, self.config.settings)?;
        let name = match &self.name {
            DirName::Given(name) => name,
            DirName::OfThread { thread, fallback } => test_on(thread, fallback).unwrap_or(fallback),
        };
        let path = run.new_dir(name)?;
        Ok(self.path.get_or_init(|| path))
    }

    pub fn path_if_made(&self) -> Option<&Path> {
        self.path.get().map(PathBuf::as_path)
    }

    /// A new, empty folder beside this one, which is kept or removed with it.
    pub fn new_sibling(&self) -> Result<PathBuf> {
        let mut path = self.path()?.as_os_str().to_owned();
        let mut siblings = sync::lock(&self.siblings);
        path.push(format!("+{}", siblings.len() + 1));
        let path = PathBuf::from(path);
        fs::create_dir(&path).context("create the directory", &path)?;
        siblings.push(path.clone());
        Ok(path)
    }

    /// The real path for `key` in the test's folder, with its parents made. The test may have put
    /// anything there by now, so each step is checked: none may lead out of the folder.
    pub fn prepare_path(&self, key: &Path, on_obstacle: OnObstacle) -> Result<PathBuf> {
        let top = self.path()?;
        let mut path = top.to_owned();
        let mut steps_left = key.iter().count();
        make_real_dir(&path, on_obstacle)?;
        for name in key.parent().unwrap_or(key) {
            path.push(name);
            steps_left -= 1;
            let may_follow = || match on_obstacle {
                OnObstacle::Refuse => true,
                OnObstacle::Replace { source } => {
                    // A link that the checked-in data has too was not made by the test.
                    let same_step_in_source = source.ancestors().nth(steps_left);
                    same_step_in_source.is_some_and(Path::is_symlink)
                }
            };
            if path.is_symlink() && path.is_dir() && may_follow() {
                let real = paths::resolve(&path);
                if real.starts_with(top) {
                    path = real;
                }
            }
            make_real_dir(&path, on_obstacle)?;
        }
        path.extend(key.file_name());
        Ok(path)
    }

    /// What resists goes when the run is pruned.
    pub(super) fn remove(&self) {
        for path in self.all_made() {
            // Most are empty, which is the quickest to try.
            if fs::remove_dir(&path).is_err() {
                let _ = remove::all(&path);
            }
        }
    }

    pub(super) fn report_kept(&self) {
        for path in self.all_made().iter().filter(|path| path.exists()) {
            let size = size_of(path).map_or("size unknown".into(), report::format_size);
            report::in_test_output(&format!("kept {} ({size})", path.display()));
        }
    }

    fn all_made(&self) -> Vec<PathBuf> {
        let Some(path) = self.path.get() else { return Vec::new() };
        let mut all = vec![path.clone()];
        all.extend_from_slice(&sync::lock(&self.siblings));
        all
    }
}

/// The name of the test that a thread runs, without its modules; `None` if it is no test's thread.
fn test_on<'a>(thread: &'a Thread, function: &str) -> Option<&'a str> {
    let name = thread.name()?;
    // A test's name is a path of identifiers, unlike "tokio-runtime-worker".
    if name == "main" || name.contains(['-', ' ']) {
        return None;
    }
    // rstest and test-case add a level for the case, as in `parses::case_1`.
    let is_case = |part: &str| case_number(part.trim_start_matches("test_")).is_some();
    let function = name.rsplit("::").find(|&part| part == function || !is_case(part));
    function.or(name.split("::").next())
}

fn make_real_dir(path: &Path, on_obstacle: OnObstacle) -> Result<()> {
    match (datadir_fs::entry_metadata(path)?, on_obstacle) {
        (None, _) => {}
        (Some(there), OnObstacle::Refuse) if there.is_dir() => return Ok(()),
        (Some(there), OnObstacle::Refuse) => {
            let what = match there.is_symlink() {
                true => "a symlink that does not point to a directory inside the test's directory",
                false => "a file",
            };
            return Err(Error::invalid_input(message!(
                "cannot write below {path}: it is {what}",
                path
            )));
        }
        (Some(there), OnObstacle::Replace { .. }) if there.is_dir() => {
            let writable = platform::writable(&there);
            if there.permissions() != writable {
                fs::set_permissions(path, writable).context("change the permissions of", path)?;
            }
            return Ok(());
        }
        (Some(_), OnObstacle::Replace { .. }) => remove::all(path).context("replace", path)?,
    }
    match fs::create_dir(path) {
        // Another of the test's threads was quicker.
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
        made => made.context("create the directory", path),
    }
}
