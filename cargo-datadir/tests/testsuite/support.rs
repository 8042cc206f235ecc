//! Helpers that create a workspace in a temporary directory and run programs in it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

use serde_json::Value;
use tempfile::TempDir;

pub const CARGO_DATADIR: &str = env!("CARGO_BIN_EXE_cargo-datadir");

const INHERITED_ENV_VARS: [&str; 5] =
    ["CI", "TF_BUILD", "TEAMCITY_VERSION", "JENKINS_URL", "NO_COLOR"];
const INHERITED_ENV_PREFIXES: [&str; 7] =
    ["DATADIR_", "NEXTEST", "CARGO_PKG_", "CARGO_MANIFEST_", "CARGO_TERM_", "GIT_", "CLICOLOR"];

/// Returns the target directory that all projects share, so that the runtime is built only once.
fn target_dir() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects")
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub struct Project {
    outer: TempDir,
    pub root: PathBuf,
    /// The name of the project's first package. It is derived from the test's name, because
    /// projects share a target directory.
    pub name: String,
}

impl Project {
    pub fn empty() -> Self {
        let outer = TempDir::with_prefix("project-").unwrap();
        let root = outer.path().join("workspace");
        for dir in [&root, &outer.path().join("tmp")] {
            fs::create_dir(dir).unwrap();
        }
        Self { outer, root, name: thread::current().name().unwrap().replace("::", "-") }
    }

    /// Creates a project with one package, whose `tests/t.rs` contains `code`.
    pub fn with_test(code: &str) -> Self {
        let project = Self::empty();
        project.package("", &project.name, "");
        project.write("tests/t.rs", format!("#![allow(unused)] use datadir_runtime::*;\n{code}"));
        project
    }

    /// Adds a package in `dir`. `more` is appended to its manifest, after the dev-dependencies.
    pub fn package(&self, dir: &str, name: &str, more: &str) {
        let runtime = checkout().join("datadir-runtime");
        let head =
            format!("[package]\nname = {name:?}\nedition = \"2024\"\n[lib]\ndoctest = false");
        let dependency = format!("[dev-dependencies]\ndatadir-runtime.path = {runtime:?}");
        self.write(Path::new(dir).join("Cargo.toml"), format!("{head}\n{dependency}\n{more}"));
        self.write(Path::new(dir).join("src/lib.rs"), "");
        // Reuse the lock file, to get the dependency versions that are already built.
        fs::copy(checkout().join("Cargo.lock"), self.root.join("Cargo.lock")).unwrap();
    }

    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn append(&self, path: &str, more: &str) {
        self.write(path, self.read(path) + "\n" + more);
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub fn has(&self, path: &str) -> bool {
        self.root.join(path).symlink_metadata().is_ok()
    }

    /// Returns the path and contents of every file below `dir`.
    pub fn contents(&self, dir: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let walk = ignore::WalkBuilder::new(self.root.join(dir)).standard_filters(false).build();
        let files = walk.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file());
        let mut contents = BTreeMap::new();
        for file in files {
            contents
                .insert(file.strip_prefix(&self.root).unwrap().into(), fs::read(&file).unwrap());
        }
        contents
    }

    /// Returns the directory in which the command stores the last review.
    pub fn review_dir(&self) -> PathBuf {
        let real = fs::canonicalize(&self.root).unwrap();
        let hash = datadir_common::hash::of_bytes(real.as_os_str().as_encoded_bytes());
        target_dir().join(format!("cargo-datadir/{hash:016x}/review"))
    }

    pub fn commit(&self) {
        for arguments in
            ["init -q", "add -A", "-c user.name=a -c user.email=a@example.com commit -qm a"]
        {
            self.command("git", arguments).exits(0);
        }
    }

    pub fn tool(&self, arguments: &str) -> Command {
        self.command(CARGO_DATADIR, format!("datadir {arguments}").trim())
    }

    pub fn cargo(&self, arguments: &str) -> Command {
        self.command(env!("CARGO"), arguments)
    }

    /// Creates a command that runs in the project, without the environment variables of the
    /// enclosing test run.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in env::vars_os() {
            let text = name.to_string_lossy();
            if INHERITED_ENV_VARS.contains(&&*text)
                || INHERITED_ENV_PREFIXES.iter().any(|prefix| text.starts_with(prefix))
            {
                command.env_remove(name);
            }
        }
        command.args(arguments.split(' ')).current_dir(&self.root);
        command.env("CARGO_TARGET_DIR", target_dir());
        command.env("TMPDIR", self.outer.path().join("tmp"));
        command.env("GIT_CONFIG_GLOBAL", self.outer.path().join("no-such-file"));
        command.env("CARGO_PROFILE_DEV_DEBUG", "false");
        command.env("CARGO_INCREMENTAL", "0");
        command.env("RUST_BACKTRACE", "0");
        command
    }

    /// Creates the missing files of a verdict table. See [`CommandOutput::has_verdicts`] for the
    /// format.
    pub fn write_table_files(&self, table: &str) {
        for (_, path, _) in rows(table).filter(|(_, path, _)| !self.has(path)) {
            self.write(path, "0\n");
        }
    }
}

fn rows(table: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    table.lines().filter_map(|line| line.trim().split_once(' ')).map(|(verdict, rest)| {
        let (path, reason) = rest.split_once(": ").unwrap_or((rest, ""));
        (verdict, path.trim(), reason.trim())
    })
}

pub struct CommandOutput {
    pub stdout: String,
    pub stderr: String,
}

impl CommandOutput {
    #[track_caller]
    pub fn prints(self, part: &str) -> Self {
        let Self { stdout, stderr } = &self;
        assert!(
            stdout.contains(part) || stderr.contains(part),
            "no {part:?} in:\n{stderr}{stdout}"
        );
        self
    }

    #[track_caller]
    pub fn never_prints(self, part: &str) -> Self {
        let Self { stdout, stderr } = &self;
        assert!(!stdout.contains(part) && !stderr.contains(part), "{part:?} in:\n{stderr}{stdout}");
        self
    }

    /// Checks the output of `unused --json` against a table with lines of the form `verdict path:
    /// part of the reason`.
    ///
    /// The verdicts are `unused`, `unknown`, `used` and `unlisted`. It is an error if a file that
    /// is not in the table is reported.
    #[track_caller]
    pub fn has_verdicts(self, table: &str) -> Self {
        let json: Value = serde_json::from_str(&self.stdout).expect(&self.stderr);
        assert_eq!(json["version"], 1);
        let mut found = BTreeMap::new();
        for verdict in ["unused", "unknown"] {
            for row in json[verdict].as_array().unwrap() {
                found.insert(
                    row["path"].as_str().unwrap(),
                    (verdict, row["reason"].as_str().unwrap()),
                );
            }
        }
        let mut wrong = Vec::new();
        for (verdict, path, part) in rows(table) {
            match (found.remove(path), verdict) {
                (None, "used" | "unlisted") => {}
                (Some((given, reason)), _) if given == verdict && reason.contains(part) => {}
                (given, _) => wrong.push(format!("{path}: {given:?}, not {verdict} ({part})")),
            }
        }
        wrong.extend(found.iter().map(|(path, given)| format!("{path}: {given:?}, not expected")));
        assert!(wrong.is_empty(), "{}\n{}", self.stderr, wrong.join("\n"));
        let used = rows(table).filter(|(verdict, ..)| *verdict == "used").count();
        self.prints(&format!(": {used} used"))
    }
}

pub trait Exits {
    fn exits(&mut self, status: i32) -> CommandOutput;
}

impl Exits for Command {
    #[track_caller]
    fn exits(&mut self, status: i32) -> CommandOutput {
        let output = self.output().unwrap();
        let stdout = String::from_utf8_lossy(&output.stdout);
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{self:?} printed:\n{stderr}{stdout}");
        CommandOutput { stdout: stdout.into(), stderr: stderr.into() }
    }
}
