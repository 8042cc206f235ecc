//! Works out a test's package, source file and options from what the macro recorded.

pub(crate) mod call_site;
mod manifest;
mod package;
mod source_file;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use call_site::CallSite;
pub(crate) use call_site::CopyMode;
use datadir_fs::error::Result;
use datadir_fs::{paths, sync};
pub(crate) use package::Package;
pub(crate) use source_file::{SourceFile, enclosing_function};

use crate::settings::Settings;

/// The configuration of each call site that has been used so far.
static CONFIGS: LazyLock<Mutex<HashMap<&CallSite, &TestConfig>>> = LazyLock::new(Mutex::default);

/// A [`CallSite`] with its paths resolved for this process. Tests in the same module share one
/// value if they have the same options.
#[derive(Debug)]
pub(crate) struct TestConfig {
    /// An identifier that is unique within this process.
    pub number: usize,
    pub module_path: &'static str,
    /// The path of the source file, relative to the package unless the file is outside both the
    /// package and the workspace.
    pub file: PathBuf,
    pub source_file: SourceFile,
    pub package: Package,
    pub settings: &'static Settings,
    pub copy: CopyMode,
    pub is_scoped: bool,
    #[cfg(feature = "golden")]
    pub is_flat: bool,
    pub root_option: Option<&'static Path>,
    pub golden_option: Option<&'static Path>,
}

impl TestConfig {
    /// Returns the configuration for a call site. It is computed once per process, so that changing
    /// the working directory later has no effect.
    pub fn of(site: &'static CallSite) -> Result<&'static Self> {
        let mut known = sync::lock(&CONFIGS);
        if let Some(config) = known.get(site) {
            return Ok(config);
        }
        let config = Box::leak(Box::new(Self::new(site, known.len())?));
        known.insert(site, config);
        Ok(config)
    }

    fn new(site: &CallSite, number: usize) -> Result<Self> {
        let settings = Settings::get()?;
        let file = file_in_package(site);
        let options = &site.options;
        Ok(Self {
            number,
            module_path: site.module_path,
            source_file: SourceFile::new(&file, site.module_path),
            file,
            package: Package::find(site, settings)?,
            settings,
            copy: options.copy,
            is_scoped: options.is_scoped,
            #[cfg(feature = "golden")]
            is_flat: options.is_flat,
            root_option: options.root.map(Path::new),
            golden_option: options.golden.map(Path::new),
        })
    }

    /// Returns the `root` option if it is set, and otherwise `DATADIR_ROOT`.
    pub fn root(&self) -> Option<&'static Path> {
        self.root_option.or(self.settings.root.as_deref())
    }
}

/// Returns the path of the source file. Within the workspace, the path is relative to the package,
/// so that it is still correct after the checkout has moved.
fn file_in_package(site: &CallSite) -> PathBuf {
    let work_dir = Path::new(site.work_dir);
    let file = paths::normalize(&work_dir.join(unmapped_file(site)));
    let package = paths::normalize(Path::new(site.package_dir));
    let is_in_workspace = package.starts_with(work_dir) && file.starts_with(work_dir);
    if is_in_workspace || file.starts_with(&package) {
        paths::relative(&package, &file)
    } else {
        file
    }
}

/// Returns the path of the source file as it was before any `--remap-path-prefix`.
fn unmapped_file(site: &CallSite) -> PathBuf {
    let file = Path::new(site.file);
    for remap in site.remaps {
        if let Some(original) = paths::rebase(file, remap.shown.as_ref(), remap.real.as_ref()) {
            return original;
        }
    }
    file.to_owned()
}
