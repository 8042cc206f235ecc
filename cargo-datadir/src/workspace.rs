//! The workspace and its packages, as reported by `cargo metadata`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, iter};

use anyhow::{Context, Result, anyhow, bail};
use cargo_metadata::{DependencyKind, Metadata, MetadataCommand};
use datadir_common::wildcard::Wildcard;
use datadir_fs::paths;
use serde_json::Value;

pub const RUNTIME: &str = "datadir-runtime";

pub struct Workspace {
    pub dir: PathBuf,
    /// Cargo's target directory, followed by its build directory if that is different.
    pub build_dirs: Vec<PathBuf>,
    pub packages: Vec<Package>,
    /// The globs from the `keep` settings of the workspace and of all its packages.
    pub keep: Vec<KeepGlob>,
    /// The workspace root with all symlinks resolved.
    pub real_dir: PathBuf,
}

pub struct Package {
    pub name: String,
    pub dir: PathBuf,
    pub crates: Vec<Crate>,
    /// The members that may contain helpers for this package's tests, as indices into
    /// [`Workspace::packages`].
    pub helpers: Vec<usize>,
}

/// A Cargo target: a library, binary, test, benchmark, example or build script.
pub struct Crate {
    pub name: String,
    pub root_file: PathBuf,
}

/// One glob from the `keep` setting, with the directory that it is relative to.
pub struct KeepGlob {
    pub start: PathBuf,
    pub wildcard: Wildcard,
}

impl Workspace {
    pub fn find(manifest: Option<&Path>) -> Result<Self> {
        let metadata = metadata(manifest, vec!["--no-deps".into()])?;
        let dir = PathBuf::from(&metadata.workspace_root);
        let mut keep = read_keep(&dir, &metadata.workspace_metadata)?;
        let mut packages = Vec::new();
        for member in &metadata.packages {
            let package = Package::new(member, &metadata.packages);
            keep.extend(read_keep(&package.dir, &member.metadata)?);
            packages.push(package);
        }
        let mut build_dirs = vec![PathBuf::from(metadata.target_directory)];
        build_dirs.extend(metadata.build_directory.map(PathBuf::from));
        build_dirs.dedup();
        Ok(Self { real_dir: paths::resolve(&dir), dir, build_dirs, packages, keep })
    }

    pub fn manifest(&self) -> PathBuf {
        self.dir.join("Cargo.toml")
    }

    pub fn package_dirs(&self) -> impl Iterator<Item = &Path> + Clone {
        self.packages.iter().map(|package| package.dir.as_path())
    }

    /// Returns the workspace root, followed by the directories of any members outside it.
    pub fn top_level_dirs(&self) -> impl Iterator<Item = &Path> {
        let outside = self.package_dirs().filter(|dir| !dir.starts_with(&self.dir));
        iter::once(self.dir.as_path()).chain(outside)
    }

    /// Formats a path relative to the workspace root, with `/` as the separator on every platform.
    pub fn show(&self, path: &Path) -> String {
        show_from(&self.dir, path)
    }

    /// Like [`show`](Self::show), but for a path whose symlinks are resolved, such as that of a
    /// pending change.
    pub fn show_real(&self, path: &Path) -> String {
        show_from(&self.real_dir, path)
    }
}

fn show_from(dir: &Path, path: &Path) -> String {
    String::from_utf8_lossy(&paths::portable(&paths::relative(dir, path))).into_owned()
}

impl Package {
    fn new(package: &cargo_metadata::Package, members: &[cargo_metadata::Package]) -> Self {
        let mut dir = PathBuf::from(&package.manifest_path);
        dir.pop();
        let to_crate = |target: &cargo_metadata::Target| Crate {
            name: target.name.clone(),
            root_file: PathBuf::from(&target.src_path),
        };
        Self {
            name: package.name.to_string(),
            dir,
            crates: package.targets.iter().map(to_crate).collect(),
            helpers: (0..members.len()).filter(|&index| helps(&members[index], package)).collect(),
        }
    }
}

/// Returns a command for the Cargo that started this process, or else for the one on the `PATH`.
pub fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
}

pub fn metadata(manifest: Option<&Path>, options: Vec<String>) -> Result<Metadata> {
    let mut command = MetadataCommand::new();
    if let Some(manifest) = manifest {
        command.manifest_path(manifest);
    }
    command.other_options(options).env("CARGO_TERM_COLOR", "never");
    command.exec().map_err(|error| match error {
        cargo_metadata::Error::CargoMetadata { stderr } => {
            anyhow!("{}", stderr.trim().trim_start_matches("error: "))
        }
        other => anyhow!("failed to run `cargo metadata`: {other}"),
    })
}

/// Returns `true` if `helper` may contain test helpers for `user`. It may if it is a dev-dependency
/// of `user`, or if it is any dependency of `user` and has `datadir-runtime` as a normal
/// dependency.
fn helps(helper: &cargo_metadata::Package, user: &cargo_metadata::Package) -> bool {
    if *helper.name == RUNTIME {
        return false;
    }
    let is_built_on_datadir = helper
        .dependencies
        .iter()
        .any(|dependency| dependency.name == RUNTIME && dependency.kind == DependencyKind::Normal);
    user.dependencies
        .iter()
        .filter(|dependency| dependency.name == *helper.name)
        .any(|dependency| dependency.kind == DependencyKind::Development || is_built_on_datadir)
}

/// Reads the `keep` setting from the `metadata` table of the manifest in `dir`.
fn read_keep(dir: &Path, metadata: &Value) -> Result<Vec<KeepGlob>> {
    let manifest = dir.join("Cargo.toml");
    parse_keep(dir, &metadata["datadir"])
        .with_context(|| format!("invalid `metadata.datadir` in {}", manifest.display()))
}

fn parse_keep(dir: &Path, settings: &Value) -> Result<Vec<KeepGlob>> {
    if settings.is_null() {
        return Ok(Vec::new());
    }
    let table = settings.as_object().context("it must be a table")?;
    // Reject unknown keys, because a misspelled `keep` would let `--delete` remove the files that
    // the user meant to keep. `journal` is allowed because the runtime's own manifest sets it.
    if let Some(key) = table.keys().find(|&key| key != "keep" && key != "journal") {
        bail!("unknown setting `{key}`\nhelp: the only setting is `keep`");
    }
    let Some(globs) = table.get("keep") else { return Ok(Vec::new()) };
    let Ok(globs) = serde_json::from_value::<Vec<String>>(globs.clone()) else {
        bail!("`keep` must be a list of strings");
    };
    let mut keep = Vec::new();
    for glob in globs {
        let wildcard = Wildcard::new(&glob).map_err(anyhow::Error::msg)?;
        keep.push(KeepGlob { start: dir.to_owned(), wildcard });
    }
    Ok(keep)
}
