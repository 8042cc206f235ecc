//! Real crates, built by `cargo`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::package;
use crate::timing::{Cost, time};

pub const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

pub fn runtime(options: &str) -> String {
    format!("datadir-runtime = {{ path = '{CHECKOUT}/datadir-runtime'{options} }}")
}

pub fn write(path: PathBuf, contents: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

pub struct Crate(pub PathBuf);

impl Crate {
    pub fn new(name: &str, dependencies: &str) -> Self {
        let dir = package().join(name);
        write(dir.join("src/lib.rs"), "");
        if dependencies.contains("[[test]]") {
            write(dir.join("tests/it.rs"), "");
        }
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[dev-dependencies]\n{dependencies}"
        );
        write(dir.join("Cargo.toml"), manifest);
        fs::copy(Path::new(CHECKOUT).join("Cargo.lock"), dir.join("Cargo.lock")).unwrap();
        let new = Self(dir);
        new.cargo("fetch", true);
        new
    }

    /// Returns the cost, and what it printed on stdout.
    pub fn cargo(&self, arguments: &str, is_incremental: bool) -> (Cost, String) {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments.split(' ')).current_dir(&self.0).env_remove("DATADIR_PACKAGE_DIR");
        command.env("CARGO_TARGET_DIR", self.0.join("target"));
        if !is_incremental {
            command.env("CARGO_INCREMENTAL", "0");
        }
        let (cost, output) = time(|| command.output().unwrap());
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        (cost, String::from_utf8_lossy(&output.stdout).into_owned())
    }

    pub fn cold(&self, arguments: &str) -> Cost {
        let _ = fs::remove_dir_all(self.0.join("target"));
        self.cargo(arguments, true).0
    }

    /// Builds `tests/it.rs` with this source. Returns the cost, and the program.
    pub fn build(&self, source: &str, is_incremental: bool) -> (Cost, PathBuf) {
        write(self.0.join("tests/it.rs"), source);
        let (cost, messages) =
            self.cargo("test --no-run --offline --test it --message-format=json", is_incremental);
        let (_, rest) = messages.rsplit_once(r#""executable":""#).unwrap();
        (cost, rest.split('"').next().unwrap().into())
    }

    /// Runs one of its test programs, as a new run.
    pub fn run(&self, program: &Path, variables: &[(&str, &str)], passes: bool) -> Cost {
        let scratch = tempfile::tempdir().unwrap();
        let mut command = Command::new(program);
        command
            .env("DATADIR_PACKAGE_DIR", &self.0)
            .env("TMPDIR", scratch.path())
            .env("RUST_BACKTRACE", "0");
        command.envs(variables.iter().copied()).stdout(Stdio::null()).stderr(Stdio::null());
        let (cost, status) = time(|| command.status().unwrap());
        assert_eq!(status.success(), passes);
        cost
    }
}
