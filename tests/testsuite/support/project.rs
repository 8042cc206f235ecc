//! Real crates, outside the checkout, built by the real `cargo`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{CHECKOUT, Output, Runner, Scratch, Tree, runner};

pub fn runtime_dependency() -> String {
    format!("datadir-runtime = {{ path = \"{CHECKOUT}/datadir-runtime\" }}")
}

/// Derefs to a scratch folder for one or more crates.
pub struct Project {
    top: Scratch,
    /// For the main package. All projects share a target folder, so it is the calling test's name.
    pub name: String,
}

impl Project {
    pub fn new() -> Self {
        let top = Scratch::new();
        top.folder("tmp");
        Self { top, name: super::test_name().replace("::", "_") }
    }

    /// The main package. `more` continues its manifest after the dev-dependencies.
    pub fn package(&self, dir: &str, more: &str) -> PathBuf {
        self.package_named(
            dir,
            &self.name,
            &format!("[dev-dependencies]\n{}\n{more}", runtime_dependency()),
        )
    }

    /// `rest` continues the manifest after the version. Unless it starts with an edition, that is 2024.
    pub fn package_named(&self, dir: &str, name: &str, rest: &str) -> PathBuf {
        let edition = if rest.starts_with("edition") { "" } else { "edition = \"2024\"\n" };
        let dir = self.manifest(
            dir,
            &format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\n{edition}{rest}"),
        );
        dir.put("src/lib.rs", "");
        dir
    }

    pub fn workspace(&self, dir: &str, settings: &str) -> PathBuf {
        self.manifest(dir, &format!("[workspace]\nresolver = \"3\"\n{settings}"))
    }

    /// With this checkout's lock file, so that it builds the same versions.
    fn manifest(&self, dir: &str, text: &str) -> PathBuf {
        let dir = self.folder(dir);
        dir.put("Cargo.toml", text);
        let is_member = dir.parent().is_some_and(|parent| parent.join("Cargo.lock").exists());
        if !is_member || text.starts_with("[workspace]") {
            fs::copy(Path::new(CHECKOUT).join("Cargo.lock"), dir.join("Cargo.lock")).unwrap();
        }
        dir
    }

    /// All projects share it, so that the library and its dependencies are built once.
    pub fn target() -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects")
    }

    /// Cargo may use the network: a crate here can need a locked package that the build of the
    /// tests did not download, such as one behind a feature.
    pub fn cargo(&self, dir: &Path, arguments: &str) -> Command {
        let mut command = self.program(runner::cargo());
        command.args(arguments.split_whitespace()).current_dir(dir);
        command.env("CARGO_TARGET_DIR", Self::target());
        // Each crate is built once or twice, and no one debugs it.
        command.env("CARGO_INCREMENTAL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        command
    }

    /// `cargo test` or `cargo nextest run`, with arguments that suit both.
    pub fn test(&self, runner: Runner, dir: &Path, arguments: &str) -> Command {
        let subcommand = match runner {
            Runner::Libtest => "test",
            Runner::Nextest => "nextest run --no-fail-fast",
        };
        self.cargo(dir, &format!("{subcommand} {arguments}"))
    }

    /// A program with none of Cargo's variables, started in an unrelated folder.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        super::isolate(&mut command);
        command.env("TMPDIR", self.join("tmp")).current_dir("/");
        command
    }

    /// The last program named by the output of a build with `--message-format=json`.
    pub fn executable(build: &Output) -> PathBuf {
        let (_, rest) = build.stdout.rsplit_once(r#""executable":""#).expect("a program");
        rest.split('"').next().unwrap().into()
    }
}

impl std::ops::Deref for Project {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.top
    }
}
