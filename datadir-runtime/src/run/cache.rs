//! The cache of `TmpFactory::cached`, which is kept across runs.
//!
//! Every build gets a new number, so a directory is never rebuilt while a process is using it.
//!
//! ```text
//! <name>-<hash>/lock      locked while a build is chosen, made or removed
//! <name>-<hash>/package   the path of the package that the entry belongs to
//! <name>-<hash>/7/        the data of build 7
//! <name>-<hash>/7.users   locked by each process that uses build 7; created before the data
//! <name>-<hash>/7.done    the version of the build; written last and removed first
//! ```

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use datadir_common::hash;
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::lock::Lock;
use datadir_fs::{message, paths, platform, remove, sync};

use super::build::{self, Builder, SharedName};
use super::listing::numbered_entries;
use super::{Run, target_dir};
use crate::settings::Settings;

/// The name of the cache within Cargo's target directory.
pub(crate) const DIR: &str = "datadir-cache";
const LOCK: &str = "lock";
const PACKAGE_NOTE: &str = "package";

/// A shared lock on each build that this process uses, so that no other process removes it.
static BUILDS_IN_USE: Mutex<Vec<(PathBuf, Lock)>> = Mutex::new(Vec::new());

/// Returns the directory for this version of `name`, and builds it if it is not cached.
pub(crate) fn get(
    workspace: &Path,
    settings: &Settings,
    name: &SharedName,
    version: &str,
    builder: Builder,
) -> Result<PathBuf> {
    let entry = cache_dir(workspace, settings)?.join(&name.file_name);
    fs::create_dir_all(&entry).context("use the cache", &entry)?;
    let entry = platform::canonicalize(&entry).context("use the cache", &entry)?;
    let rebuilt_note = rebuilt_note(workspace, settings, name, version)?;

    let _lock = name.lock(&entry.join(LOCK))?;
    let package_note = entry.join(PACKAGE_NOTE);
    if !package_note.exists() {
        fs::write(&package_note, paths::bytes(&name.package)).context("write", &package_note)?;
    }
    let builds = CachedBuild::list(&entry)?;
    let must_rebuild = rebuilt_note.as_ref().is_some_and(|note| !note.exists());
    let current = match builds.iter().rfind(|build| build.is_finished(version)) {
        Some(build) if !must_rebuild => build.clone(),
        _ => {
            let number = builds.last().map_or(1, |last| last.number.wrapping_add(1));
            let build = CachedBuild::new(&entry, number);
            build.make(version, builder)?;
            if let Some(note) = rebuilt_note {
                fs::write(&note, "").context("write", &note)?;
            }
            build
        }
    };
    current.hold_until_exit()?;
    for build in builds {
        build.remove_if_unused();
    }
    Ok(current.dir)
}

fn cache_dir(workspace: &Path, settings: &Settings) -> Result<PathBuf> {
    let cache = match &settings.cache_dir {
        Some(dir) => workspace.join(dir),
        None => target_dir::find(workspace, settings).join(DIR),
    };
    let Some(basetemp) = &settings.basetemp else { return Ok(cache) };
    if paths::resolve(&cache).starts_with(paths::resolve(&workspace.join(basetemp))) {
        return Err(Error::usage(message!(
            "cannot use the cache {cache}: it is inside DATADIR_BASETEMP, which every run \
             empties\n\
             hint: change DATADIR_BASETEMP or DATADIR_CACHE_DIR",
            cache
        )));
    }
    Ok(cache)
}

/// Returns the path of a file that exists once this run has rebuilt this version. Returns `None`
/// unless `DATADIR_CACHE_CLEAR` is set.
fn rebuilt_note(
    workspace: &Path,
    settings: &Settings,
    name: &SharedName,
    version: &str,
) -> Result<Option<PathBuf>> {
    if !settings.cache_clear {
        return Ok(None);
    }
    let version = hash::of_parts(&[version.as_bytes()]);
    let run = Run::get(workspace, settings)?;
    Ok(Some(run.state_file(&format!("{}-{version:016x}.cleared", name.file_name))))
}

/// Removes the builds of a cache entry that are not in use. Does nothing if the entry is locked, or
/// does not belong to one of these packages.
#[cfg(feature = "__tool")]
pub(crate) fn clear(entry: &Path, canonical_packages: &[PathBuf]) -> Result<()> {
    let Ok(package) = fs::read(entry.join(PACKAGE_NOTE)) else { return Ok(()) };
    if !canonical_packages.contains(&datadir_common::fields::to_path(&package)) {
        return Ok(());
    }
    let Some(_lock) = Lock::try_exclusive(&entry.join(LOCK)) else { return Ok(()) };
    for build in CachedBuild::list(entry)? {
        build.remove_if_unused();
    }
    Ok(())
}

/// One numbered build of a cache entry.
#[derive(Clone)]
struct CachedBuild {
    number: u32,
    dir: PathBuf,
}

impl CachedBuild {
    fn new(entry: &Path, number: u32) -> Self {
        Self { number, dir: entry.join(number.to_string()) }
    }

    /// Returns every build that was started, the oldest first.
    fn list(entry: &Path) -> Result<Vec<Self>> {
        let users_files = numbered_entries(entry, "", ".users")?;
        Ok(users_files.iter().map(|(number, _)| Self::new(entry, *number)).collect())
    }

    fn users(&self) -> PathBuf {
        self.dir.with_extension("users")
    }

    fn done(&self) -> PathBuf {
        self.dir.with_extension("done")
    }

    /// Returns the contents of the `.done` file.
    ///
    /// It includes the path so that a moved cache is rebuilt, because the data may contain absolute
    /// paths. It includes the length so that a truncated "v12" is not mistaken for "v1".
    fn note(&self, version: &str) -> String {
        format!("{}\n{}\n{version}", self.dir.display(), version.len())
    }

    fn is_finished(&self, version: &str) -> bool {
        fs::read_to_string(self.done()).is_ok_and(|note| note == self.note(version))
            && self.dir.is_dir()
    }

    fn make(&self, version: &str, builder: Builder) -> Result<()> {
        fs::write(self.users(), "").context("write", &self.users())?;
        if build::fill(&self.dir, builder)?.is_some() {
            // The checkout is incomplete. Do not mark the build as done, or it would be reused
            // after the user has fetched the missing data.
            return Ok(());
        }
        fs::write(self.done(), self.note(version)).context("write", &self.done())
    }

    fn hold_until_exit(&self) -> Result<()> {
        let lock = Lock::shared(&self.users())?;
        let mut in_use = sync::lock(&BUILDS_IN_USE);
        // If the cache was deleted and rebuilt, an earlier lock is on a file that no longer exists.
        in_use.retain(|(dir, _)| *dir != self.dir);
        in_use.push((self.dir.clone(), lock));
        Ok(())
    }

    /// Removes this build unless a process is using it. If that fails, the next request tries
    /// again.
    fn remove_if_unused(&self) {
        if Lock::is_held(&self.users()) {
            return;
        }
        for path in [self.done(), self.dir.clone(), self.users()] {
            if remove::all(&path).is_err() {
                break;
            }
        }
    }
}
