//! Real crates, outside the checkout, built by the real `cargo`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use super::{Output, Scratch, Tree};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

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

    /// With this checkout's lock file, so that nothing needs the network.
    fn manifest(&self, dir: &str, text: &str) -> PathBuf {
        let dir = self.folder(dir);
        dir.put("Cargo.toml", text);
        if dir.parent().is_some_and(|parent| !parent.join("Cargo.lock").exists())
            || text.starts_with("[workspace]")
        {
            fs::copy(Path::new(CHECKOUT).join("Cargo.lock"), dir.join("Cargo.lock")).unwrap();
        }
        dir
    }

    pub fn target() -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects")
    }

    pub fn cargo(&self, dir: &Path, arguments: &str) -> Command {
        let mut command = self.program(env::var_os("CARGO").unwrap_or("cargo".into()));
        command.args(arguments.split(' ')).current_dir(dir);
        command
            .env("CARGO_TARGET_DIR", Self::target())
            .env("CARGO_NET_OFFLINE", "true")
            .env("CARGO_INCREMENTAL", "0");
        command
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
