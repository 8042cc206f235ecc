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

use std::fs;
use std::path::{Path, PathBuf};

use super::build::{self, Builder, SharedName};
use super::{Run, target};
use crate::disk::{self, lock::Lock, paths, remove};
use crate::error::{Context, Error, Result, Shown};
use crate::settings::Settings;
use crate::state::process;
use crate::{platform, sync};

/// In Cargo's target folder.
pub(crate) const FOLDER: &str = "datadir-cache";
const PACKAGE_NOTE: &str = "package";

/// The folder for this version of `name`, built now if no earlier run left it.
pub(crate) fn get(
    workspace: &'static Path,
    settings: &Settings,
    name: &SharedName,
    version: &str,
    builder: Builder,
) -> Result<PathBuf> {
    let cache = match &settings.cache_dir {
        Some(dir) => workspace.join(dir),
        None => target::folder(workspace, settings).join(FOLDER),
    };
    if let Some(basetemp) = &settings.basetemp
        && paths::resolve(&cache).starts_with(paths::resolve(&workspace.join(basetemp)))
    {
        return Err(Error::refusal(format!(
            "cannot use the cache {}: it is inside DATADIR_BASETEMP, which each run empties; move one of them",
            cache.shown()
        )));
    }
    let entry = cache.join(&name.file_name);
    let entry = (fs::create_dir_all(&entry).and_then(|()| platform::canonicalize(&entry)))
        .context("use the cache", &entry)?;
    let cleared = if settings.cache_clear {
        let version = paths::hash(&[version.as_bytes()]);
        Some(
            Run::get(workspace, settings)?
                .state(&format!("{}-{version:016x}.cleared", name.file_name)),
        )
    } else {
        None
    };

    let _turn = name.take_turn(&entry.join("lock"))?;
    let note = entry.join(PACKAGE_NOTE);
    if !note.exists() {
        fs::write(&note, paths::bytes(&name.package)).context("write", &note)?;
    }
    let numbers: Vec<u32> =
        disk::list(&entry)?.iter().filter_map(|path| build_number(path)).collect();
    let numbered = |number: u32| CachedVersion(entry.join(number.to_string()));
    let must_rebuild = cleared.as_ref().is_some_and(|note| !note.exists());
    let is_fit = |number: &u32| !must_rebuild && numbered(*number).is_finished(version);
    let current = match numbers.iter().copied().filter(is_fit).max() {
        Some(number) => numbered(number),
        None => {
            let build = numbered(numbers.iter().max().map_or(1, |last| last.wrapping_add(1)));
            build.make(version, builder)?;
            if let Some(note) = cleared {
                fs::write(&note, "").context("write", &note)?;
            }
            build
        }
    };
    current.hold_until_exit()?;
    for number in numbers {
        numbered(number).remove_if_unused();
    }
    Ok(current.0)
}

/// Removes the versions of an entry that no process is using, if it belongs to one of these packages.
pub(crate) fn clear(entry: &Path, real_packages: &[PathBuf]) -> Result<()> {
    let owner = fs::read(entry.join(PACKAGE_NOTE)).map(|bytes| platform::path_from_bytes(&bytes));
    if owner.is_ok_and(|owner| real_packages.contains(&owner))
        && let Some(_turn) = Lock::if_free(&entry.join("lock"))
    {
        for number in disk::list(entry)?.iter().filter_map(|path| build_number(path)) {
            CachedVersion(entry.join(number.to_string())).remove_if_unused();
        }
    }
    Ok(())
}

fn build_number(path: &Path) -> Option<u32> {
    path.file_name()?.to_str()?.strip_suffix(".users")?.parse().ok()
}

struct CachedVersion(PathBuf);

impl CachedVersion {
    fn users(&self) -> PathBuf {
        self.0.with_extension("users")
    }

    fn done(&self) -> PathBuf {
        self.0.with_extension("done")
    }

    /// What the `.done` file holds. The path makes a moved cache rebuild, as the data may hold absolute
    /// paths. The length keeps a note for "v12" that was cut short from passing for "v1".
    fn note(&self, version: &str) -> String {
        format!("{}\n{}\n{version}", self.0.display(), version.len())
    }

    fn is_finished(&self, version: &str) -> bool {
        fs::read_to_string(self.done()).is_ok_and(|note| note == self.note(version))
            && self.0.is_dir()
    }

    fn make(&self, version: &str, builder: Builder) -> Result<()> {
        fs::write(self.users(), "").context("write", &self.users())?;
        build::into(&self.0, builder)?;
        fs::write(self.done(), self.note(version)).context("write", &self.done())
    }

    fn hold_until_exit(&self) -> Result<()> {
        let lock = Lock::shared(&self.users())?;
        sync::lock(&process::CACHE_LOCKS).insert(self.0.clone(), lock);
        Ok(())
    }

    /// What cannot be removed now is tried again on the next request.
    fn remove_if_unused(&self) {
        if !Lock::is_held(&self.users()) {
            let _ = [self.done(), self.0.clone(), self.users()]
                .iter()
                .try_for_each(|path| remove::all(path));
        }
    }
}
