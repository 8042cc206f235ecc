//! Data that is kept across runs.
//!
//! ```text
//! <name>-<hash>/lock      held while choosing, building or removing
//! <name>-<hash>/package   the path of the package that it belongs to
//! <name>-<hash>/7/        the data of build 7
//! <name>-<hash>/7.users   share-locked by each process that was handed it; made before the data
//! <name>-<hash>/7.done    its version; written last and removed first
//! ```
//!
//! Every build gets a new number, so nothing is rebuilt under a process that uses it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use datadir_common::hash;
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::lock::Lock;
use datadir_fs::{message, paths, platform, remove, sync};

use super::build::{self, Builder, SharedName};
use super::listing::numbered_entries;
use super::{Run, target_dir};
use crate::settings::Settings;

/// In Cargo's target folder.
pub(crate) const DIR: &str = "datadir-cache";
const LOCK: &str = "lock";
const PACKAGE_NOTE: &str = "package";

/// A shared lock on each build that this process uses, so that no other process removes it.
static BUILDS_IN_USE: LazyLock<Mutex<HashMap<PathBuf, Lock>>> = LazyLock::new(Mutex::default);

/// The folder for this version of `name`, built now if no earlier run left it.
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

/// Under `DATADIR_CACHE_CLEAR`: the file that says that this run has rebuilt this version.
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
    Ok(Some(run.state(&format!("{}-{version:016x}.cleared", name.file_name))))
}

/// Removes the builds of an entry that no process is using, if it belongs to one of these packages.
#[cfg(feature = "__tool")]
pub(crate) fn clear(entry: &Path, real_packages: &[PathBuf]) -> Result<()> {
    let Ok(package) = fs::read(entry.join(PACKAGE_NOTE)) else { return Ok(()) };
    if !real_packages.contains(&datadir_common::fields::to_path(&package)) {
        return Ok(());
    }
    let Some(_lock) = Lock::try_exclusive(&entry.join(LOCK)) else { return Ok(()) };
    for build in CachedBuild::list(entry)? {
        build.remove_if_unused();
    }
    Ok(())
}

#[derive(Clone)]
struct CachedBuild {
    number: u32,
    dir: PathBuf,
}

impl CachedBuild {
    fn new(entry: &Path, number: u32) -> Self {
        Self { number, dir: entry.join(number.to_string()) }
    }

    /// All that were begun, the oldest first.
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

    /// What the `.done` file holds. The path makes a moved cache rebuild, as the data may hold absolute
    /// paths. The length keeps a note for "v12" that was cut short from passing for "v1".
    fn note(&self, version: &str) -> String {
        format!("{}\n{}\n{version}", self.dir.display(), version.len())
    }

    fn is_finished(&self, version: &str) -> bool {
        fs::read_to_string(self.done()).is_ok_and(|note| note == self.note(version))
            && self.dir.is_dir()
    }

    fn make(&self, version: &str, builder: Builder) -> Result<()> {
        fs::write(self.users(), "").context("write", &self.users())?;
        build::fill(&self.dir, builder)?;
        fs::write(self.done(), self.note(version)).context("write", &self.done())
    }

    fn hold_until_exit(&self) -> Result<()> {
        let lock = Lock::shared(&self.users())?;
        sync::lock(&BUILDS_IN_USE).insert(self.dir.clone(), lock);
        Ok(())
    }

    /// What cannot be removed now is tried again on the next request.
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
