//! Creates real crates outside the repository and builds them with `cargo`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{CHECKOUT, Output, PathExt, Runner, ScratchDir, runner};

pub fn runtime_dependency() -> String {
    format!("datadir-runtime = {{ path = \"{CHECKOUT}/datadir-runtime\" }}")
}

/// A temporary directory for one or more crates. It dereferences to the directory's path.
pub struct Project {
    root: ScratchDir,
    /// The name of the main package. It is derived from the calling test's name to make it unique,
    /// because all projects share one target directory.
    pub name: String,
}

impl Project {
    pub fn new() -> Self {
        let root = ScratchDir::new();
        root.create_dir("tmp");
        Self { root, name: super::test_name().replace("::", "_") }
    }

    /// Creates the main package. `more` is appended to its manifest, after the dev-dependencies.
    pub fn package(&self, dir: &str, more: &str) -> PathBuf {
        self.package_named(
            dir,
            &self.name,
            &format!("[dev-dependencies]\n{}\n{more}", runtime_dependency()),
        )
    }

    /// Creates a package. `rest` is appended to its manifest, after the version. The edition is
    /// 2024 unless `rest` starts by setting one.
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

    /// Writes a manifest, along with this repository's lockfile so that the same versions are
    /// built.
    fn manifest(&self, dir: &str, text: &str) -> PathBuf {
        let dir = self.create_dir(dir);
        dir.put("Cargo.toml", text);
        let is_member = dir.parent().is_some_and(|parent| parent.join("Cargo.lock").exists());
        if !is_member || text.starts_with("[workspace]") {
            fs::copy(Path::new(CHECKOUT).join("Cargo.lock"), dir.join("Cargo.lock")).unwrap();
        }
        dir
    }

    /// Returns the target directory. All projects share it, so the library and its dependencies are
    /// built only once.
    pub fn target() -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects")
    }

    /// Returns a `cargo` command that runs in `dir`.
    ///
    /// The command is allowed to use the network. A project can need a locked package that was not
    /// downloaded when the tests were built, such as an optional dependency.
    pub fn cargo(&self, dir: &Path, arguments: &str) -> Command {
        let mut command = self.program(runner::cargo());
        command.args(arguments.split_whitespace()).current_dir(dir);
        command.env("CARGO_TARGET_DIR", Self::target());
        // Each crate is built only once or twice, and is never run in a debugger.
        command.env("CARGO_INCREMENTAL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        command
    }

    /// Returns a `cargo test` or `cargo nextest run` command. `arguments` must be valid for both.
    pub fn test(&self, runner: Runner, dir: &Path, arguments: &str) -> Command {
        let subcommand = match runner {
            Runner::Libtest => "test",
            Runner::Nextest => "nextest run --no-fail-fast",
        };
        self.cargo(dir, &format!("{subcommand} {arguments}"))
    }

    /// Returns a command that runs in an unrelated directory, without Cargo's package environment
    /// variables.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        super::isolate(&mut command);
        command.env("TMPDIR", self.join("tmp")).current_dir("/");
        command
    }

    /// Returns the last executable in the output of a build with `--message-format=json`.
    pub fn executable(build: &Output) -> PathBuf {
        let (_, rest) =
            build.stdout.rsplit_once(r#""executable":""#).expect("no executable was built");
        rest.split('"').next().unwrap().into()
    }
}

impl std::ops::Deref for Project {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.root
    }
}
