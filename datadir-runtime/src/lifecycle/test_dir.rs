//! A test's temporary directory, which is created on first use and is kept or removed at the end.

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
    /// The extra directories that `DataDir::overlay` and `DataDir::copy` created. This lock is also
    /// held while the test's directory is created.
    siblings: Mutex<Vec<PathBuf>>,
}

/// Where the name of the directory comes from.
pub(super) enum DirName {
    Given(String),
    /// The name of the thread, which the harness names after its test. Macros such as `tmp_path!`
    /// use this, because the function that calls them may be a helper instead of the test.
    OfThread {
        thread: Thread,
        fallback: &'static str,
    },
}

/// What to do if a file or a symlink exists where a directory is needed.
#[derive(Clone, Copy)]
pub(crate) enum OnObstacle<'a> {
    /// Returns an error, unless it is a symlink to a directory inside the test's directory.
    Refuse,
    /// Removes it. However, a symlink to a directory inside the test's directory is followed if the
    /// corresponding parent of `source` is a symlink too. Such a symlink comes from the checked-in
    /// data and not from the test.
    Replace { source: &'a Path },
}

impl TestDir {
    pub(super) fn new(config: &'static TestConfig, name: DirName) -> Self {
        Self { config, name, path: OnceLock::new(), siblings: Mutex::default() }
    }

    /// Returns the path of the directory, creating it if necessary.
    pub fn path(&self) -> Result<&Path> {
        if let Some(path) = self.path.get() {
            return Ok(path);
        }
        let _creation_lock = sync::lock(&self.siblings);
        if let Some(path) = self.path.get() {
            return Ok(path);
        }
        let run = Run::get(&self.config.package.workspace, self.config.settings)?;
        let name = match &self.name {
            DirName::Given(name) => name,
            DirName::OfThread { thread, fallback } => {
                test_name_of(thread, fallback).unwrap_or(fallback)
            }
        };
        let path = run.new_dir(name)?;
        Ok(self.path.get_or_init(|| path))
    }

    pub fn path_if_created(&self) -> Option<&Path> {
        self.path.get().map(PathBuf::as_path)
    }

    /// Creates an empty directory next to this one, which is kept or removed along with it.
    pub fn new_sibling(&self) -> Result<PathBuf> {
        let mut path = self.path()?.as_os_str().to_owned();
        let mut siblings = sync::lock(&self.siblings);
        path.push(format!("+{}", siblings.len() + 1));
        let path = PathBuf::from(path);
        fs::create_dir(&path).context("create the directory", &path)?;
        siblings.push(path.clone());
        Ok(path)
    }

    /// Creates the parent directories of `key` in the test's directory, and returns the full path
    /// of `key`, with any symlinks in its parents resolved.
    ///
    /// The test may have put anything there, so each component is checked to ensure that the path
    /// stays inside the directory.
    pub fn prepare_path(&self, key: &Path, on_obstacle: OnObstacle) -> Result<PathBuf> {
        let test_dir = self.path()?;
        let mut path = test_dir.to_owned();
        let mut steps_left = key.iter().count();
        ensure_dir(&path, on_obstacle)?;
        for name in key.parent().unwrap_or(key) {
            path.push(name);
            steps_left -= 1;
            let may_follow = || match on_obstacle {
                OnObstacle::Refuse => true,
                OnObstacle::Replace { source } => {
                    let same_step_in_source = source.ancestors().nth(steps_left);
                    same_step_in_source.is_some_and(Path::is_symlink)
                }
            };
            if path.is_symlink() && path.is_dir() && may_follow() {
                let canonical = paths::resolve(&path);
                if canonical.starts_with(test_dir) {
                    path = canonical;
                }
            }
            ensure_dir(&path, on_obstacle)?;
        }
        path.extend(key.file_name());
        Ok(path)
    }

    /// Removes this directory and its siblings. Anything that cannot be removed now is removed
    /// later, with the run's directory.
    pub(super) fn remove(&self) {
        for path in self.all_created() {
            // Most directories are empty, and this is the fastest way to remove those.
            if fs::remove_dir(&path).is_err() {
                let _ = remove::all(&path);
            }
        }
    }

    pub(super) fn report_kept(&self) {
        for path in self.all_created().iter().filter(|path| path.exists()) {
            let size = size_of(path).map_or("size unknown".into(), report::format_size);
            report::in_test_output(&format!("kept {} ({size})", path.display()));
        }
    }

    fn all_created(&self) -> Vec<PathBuf> {
        let Some(path) = self.path.get() else { return Vec::new() };
        let mut all = vec![path.clone()];
        all.extend_from_slice(&sync::lock(&self.siblings));
        all
    }
}

/// Returns the name of the test that `thread` runs, without its modules, or `None` if it is not a
/// test's thread. `function` is the function that called the macro.
fn test_name_of<'a>(thread: &'a Thread, function: &str) -> Option<&'a str> {
    let name = thread.name()?;
    // A test's name consists of identifiers, unlike a name such as "tokio-runtime-worker".
    if name == "main" || name.contains(['-', ' ']) {
        return None;
    }
    // rstest and test-case append the name of the case, as in `parses::case_1`.
    let is_case = |part: &str| case_number(part.trim_start_matches("test_")).is_some();
    let function = name.rsplit("::").find(|&part| part == function || !is_case(part));
    function.or(name.split("::").next())
}

fn ensure_dir(path: &Path, on_obstacle: OnObstacle) -> Result<()> {
    match (datadir_fs::entry_metadata(path)?, on_obstacle) {
        (None, _) => {}
        (Some(found), OnObstacle::Refuse) if found.is_dir() => return Ok(()),
        (Some(found), OnObstacle::Refuse) => {
            let what = match found.is_symlink() {
                true => "a symlink that does not point to a directory inside the test's directory",
                false => "a file",
            };
            return Err(Error::invalid_input(message!(
                "cannot write below {path}: it is {what}",
                path
            )));
        }
        (Some(found), OnObstacle::Replace { .. }) if found.is_dir() => {
            let writable = platform::writable(&found);
            if found.permissions() != writable {
                fs::set_permissions(path, writable).context("change the permissions of", path)?;
            }
            return Ok(());
        }
        (Some(_), OnObstacle::Replace { .. }) => remove::all(path).context("replace", path)?,
    }
    match fs::create_dir(path) {
        // Another of the test's threads created it first.
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
        made => made.context("create the directory", path),
    }
}
