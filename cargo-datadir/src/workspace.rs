//! What `cargo metadata` says of the workspace.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, bail};
use cargo_metadata::{DependencyKind, Metadata, MetadataCommand};
use datadir_common::paths;
use datadir_common::wildcard::Wildcard;
use serde_json::Value;

pub const RUNTIME: &str = "datadir-runtime";

pub struct Workspace {
    pub folder: PathBuf,
    /// Cargo's target folder, then its folder for intermediate files if that is another.
    pub build_folders: Vec<PathBuf>,
    pub packages: Vec<Package>,
    /// The globs of `keep`, each with the folder that it starts from.
    pub keep: Vec<(PathBuf, Wildcard)>,
}

pub struct Package {
    pub name: String,
    pub folder: PathBuf,
    /// The name and the first file of each.
    pub targets: Vec<(String, PathBuf)>,
    /// The members that may hold helpers for its tests, as indices into the workspace's packages.
    pub helpers: Vec<usize>,
}

impl Workspace {
    pub fn find(manifest: Option<&Path>) -> Result<Self> {
        let metadata = metadata(manifest, ["--no-deps".into()])?;
        let folder = PathBuf::from(&metadata.workspace_root);
        let mut keep = read_keep(&folder, &metadata.workspace_metadata)?;
        let mut packages = Vec::new();
        for package in &metadata.packages {
            let folder = package.manifest_path.as_std_path().parent().unwrap_or(&folder).to_owned();
            keep.extend(read_keep(&folder, &package.metadata)?);
            let targets = package.targets.iter();
            let members = metadata.packages.iter().enumerate();
            packages.push(Package {
                name: package.name.to_string(),
                folder,
                targets: targets.map(|it| (it.name.clone(), it.src_path.clone().into())).collect(),
                helpers: members.filter(|(_, it)| helps(it, package)).map(|(at, _)| at).collect(),
            });
        }
        let build = metadata.build_directory.filter(|build| *build != metadata.target_directory);
        let build_folders = [metadata.target_directory].into_iter().chain(build);
        Ok(Self { folder, build_folders: build_folders.map(Into::into).collect(), packages, keep })
    }

    pub fn manifest(&self) -> PathBuf {
        self.folder.join("Cargo.toml")
    }

    /// Relative to the workspace, with `/` on every system.
    pub fn show(&self, path: &Path) -> String {
        String::from_utf8_lossy(&paths::portable(&paths::relative(&self.folder, path))).into_owned()
    }
}

/// The Cargo that started this program, or else the one on the `PATH`.
pub fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
}

pub fn metadata(manifest: Option<&Path>, options: impl Into<Vec<String>>) -> Result<Metadata> {
    let mut command = MetadataCommand::new();
    if let Some(manifest) = manifest {
        command.manifest_path(manifest);
    }
    command.other_options(options).env("CARGO_TERM_COLOR", "never");
    command.exec().map_err(|error| match error {
        cargo_metadata::Error::CargoMetadata { stderr } => {
            anyhow!("{}", stderr.trim().trim_start_matches("error: "))
        }
        other => anyhow!("cannot run `cargo metadata`: {other}"),
    })
}

/// A dev-dependency does, and so does any dependency that itself is built on datadir.
fn helps(helper: &cargo_metadata::Package, user: &cargo_metadata::Package) -> bool {
    let is_built_on_datadir = (helper.dependencies.iter())
        .any(|it| it.name == RUNTIME && it.kind == DependencyKind::Normal);
    let mut uses = user.dependencies.iter().filter(|it| it.name == *helper.name);
    *helper.name != RUNTIME
        && uses.any(|it| it.kind == DependencyKind::Development || is_built_on_datadir)
}

fn read_keep(folder: &Path, metadata: &Value) -> Result<Vec<(PathBuf, Wildcard)>> {
    let read = || {
        let table = match &metadata["datadir"] {
            Value::Null => return Ok(Vec::new()),
            table => table.as_object().context("it must be a table")?,
        };
        // A misspelt `keep` would leave its files to `--delete`. `journal` is the runtime's own.
        if let Some(key) = table.keys().find(|&key| key != "keep" && key != "journal") {
            bail!("there is no setting `{key}`, only `keep`");
        }
        let Some(globs) = table.get("keep") else { return Ok(Vec::new()) };
        let globs: Vec<String> = serde_json::from_value(globs.clone())
            .map_err(|_| anyhow!("`keep` must be a list of strings"))?;
        let parse = |glob: &String| Wildcard::new(glob).map_err(anyhow::Error::msg);
        globs.iter().map(|glob| Ok((folder.to_owned(), parse(glob)?))).collect()
    };
    read().with_context(|| format!("`metadata.datadir` in {}", folder.join("Cargo.toml").display()))
}
