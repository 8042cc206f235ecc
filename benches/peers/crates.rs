//! Creates real crates and builds them with `cargo`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::package;
use crate::timing::{Cost, time};

pub const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

/// Returns the `Cargo.toml` line that depends on datadir. `options` is appended to its inline
/// table.
pub fn runtime(options: &str) -> String {
    format!("datadir-runtime = {{ path = '{CHECKOUT}/datadir-runtime'{options} }}")
}

pub fn write(path: PathBuf, contents: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

pub fn git(dir: &Path, arguments: &[&str]) {
    let status = Command::new("git").args(arguments).current_dir(dir).status().unwrap();
    assert!(status.success(), "git {arguments:?} failed");
}

#[derive(Clone, Copy)]
pub enum Incremental {
    On,
    Off,
}

pub struct Crate {
    pub dir: PathBuf,
}

pub struct Build {
    pub cost: Cost,
    pub binary: PathBuf,
}

impl Crate {
    /// Creates a crate and downloads its dependencies. An earlier row may already have created and
    /// built it.
    pub fn new(name: &str, dev_dependencies: &str) -> Self {
        let dir = package().join(name);
        let head = format!("[package]\nname = '{name}'\nedition = '2024'");
        write(dir.join("Cargo.toml"), format!("{head}\n[dev-dependencies]\n{dev_dependencies}"));
        write(dir.join("src/lib.rs"), "");
        if dev_dependencies.contains("[[test]]") {
            write(dir.join("tests/it.rs"), "");
        }
        fs::copy(Path::new(CHECKOUT).join("Cargo.lock"), dir.join("Cargo.lock")).unwrap();
        let new = Self { dir };
        new.cargo("fetch", Incremental::On);
        new
    }

    /// Runs `cargo`, and returns its cost and its stdout.
    fn cargo(&self, arguments: &str, incremental: Incremental) -> (Cost, String) {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments.split(' ')).current_dir(&self.dir);
        command.env_remove("DATADIR_PACKAGE_DIR").env("CARGO_TARGET_DIR", self.dir.join("target"));
        match incremental {
            Incremental::On => command.env_remove("CARGO_INCREMENTAL"),
            Incremental::Off => command.env("CARGO_INCREMENTAL", "0"),
        };
        let (cost, output) = time(|| command.output().unwrap());
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        (cost, String::from_utf8_lossy(&output.stdout).into_owned())
    }

    /// Deletes the target directory, and then runs `cargo`.
    pub fn cold(&self, arguments: &str, incremental: Incremental) -> Cost {
        let _ = fs::remove_dir_all(self.dir.join("target"));
        let (cost, _) = self.cargo(arguments, incremental);
        cost
    }

    /// Builds `tests/it.rs` with this source.
    pub fn build(&self, source: &str, incremental: Incremental) -> Build {
        write(self.dir.join("tests/it.rs"), source);
        let arguments = "test --no-run --offline --test it --message-format=json";
        let (cost, messages) = self.cargo(arguments, incremental);
        let (_, rest) = messages.rsplit_once(r#""executable":""#).unwrap();
        Build { cost, binary: rest.split('"').next().unwrap().into() }
    }

    /// Runs one of the crate's test binaries, which must pass.
    pub fn passes(&self, binary: &Path, env_vars: &[(&str, &str)]) -> Cost {
        let (cost, passed) = self.run(binary, env_vars);
        assert!(passed, "{} failed", binary.display());
        cost
    }

    /// Runs one of the crate's test binaries, which must fail.
    pub fn fails(&self, binary: &Path, env_vars: &[(&str, &str)]) -> Cost {
        let (cost, passed) = self.run(binary, env_vars);
        assert!(!passed, "{} passed", binary.display());
        cost
    }

    /// Runs a test binary as a new datadir run, and returns its cost and whether it passed.
    fn run(&self, binary: &Path, env_vars: &[(&str, &str)]) -> (Cost, bool) {
        let tmp = tempfile::tempdir().unwrap();
        let mut command = Command::new(binary);
        command.env("DATADIR_PACKAGE_DIR", &self.dir).env("TMPDIR", tmp.path());
        command.envs(env_vars.iter().copied());
        command.stdout(Stdio::null()).stderr(Stdio::null());
        time(|| command.status().unwrap().success())
    }
}
