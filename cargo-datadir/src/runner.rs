//! Runs the workspace's tests with `DATADIR_JOURNAL` set.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::{env, io};

use anyhow::{Context, Result, bail, ensure};
use datadir_common::journal;

use crate::cli::RunArgs;
use crate::workspace::{self, RUNTIME, Workspace};
use crate::{cargo_config, terminal};

const NEXTEST_NO_TESTS: i32 = 4;
const NEXTEST_TESTS_FAILED: i32 = 100;
const NEXTEST_BUILD_FAILED: i32 = 101;
const NOT_BUILT: &str = "failed to build the tests";

/// What the tests should do when their output differs from a golden file.
#[derive(Clone, Copy)]
pub enum OnMismatch {
    Fail,
    SavePending,
}

impl OnMismatch {
    /// Returns the values of `DATADIR_UPDATE` that select this behavior. The command sets the first
    /// one.
    fn values(self) -> &'static [&'static str] {
        match self {
            Self::Fail => &["0", "false", "no", ""],
            Self::SavePending => &["review"],
        }
    }
}

/// Runs `cargo test` or `cargo nextest run`. Creating a `Runner` checks that the tests will write
/// journals that this command can read.
pub struct Runner<'a> {
    workspace: &'a Workspace,
    on_mismatch: OnMismatch,
    uses_nextest: bool,
    /// The user's arguments for Cargo or nextest, such as `--test cli` in `cargo datadir review --
    /// --test cli -- --nocapture`.
    for_cargo: Vec<OsString>,
    /// The arguments for the test binaries, starting with their `--`, such as `-- --nocapture`.
    for_harness: Vec<OsString>,
}

impl<'a> Runner<'a> {
    pub fn new(workspace: &'a Workspace, args: &RunArgs, on_mismatch: OnMismatch) -> Result<Self> {
        let mut for_cargo = args.for_runner();
        let separator = for_cargo.iter().position(|argument| argument == "--");
        let for_harness = for_cargo.split_off(separator.unwrap_or(for_cargo.len()));
        let runner =
            Self { workspace, on_mismatch, uses_nextest: args.nextest, for_cargo, for_harness };
        if args.nextest {
            check_nextest()?;
        }
        check_not_forced("DATADIR_JOURNAL", &[])?;
        check_not_forced("DATADIR_UPDATE", on_mismatch.values())?;
        runner.check_runtimes()?;
        Ok(runner)
    }

    /// Runs the tests, which write their journals to `journals`. Returns `true` if they all passed.
    pub fn run(&self, journals: &Path) -> Result<bool> {
        if !self.uses_nextest {
            self.build()?;
        }
        let mut command = self.command();
        // nextest rejects `--no-fail-fast` in combination with any of these.
        let conflicting =
            ["--no-fail-fast", "--nff", "--fail-fast", "--ff", "--max-fail", "--no-run"];
        if !self.has(&conflicting) {
            command.arg("--no-fail-fast");
        }
        command.args(&self.for_cargo).args(&self.for_harness);
        command.env("DATADIR_JOURNAL", journals);
        command.env("DATADIR_UPDATE", self.on_mismatch.values()[0]);
        let status = wait(&mut command)?;
        match status.code() {
            Some(0) => Ok(true),
            Some(_) if !self.uses_nextest => Ok(false),
            Some(NEXTEST_NO_TESTS) => Ok(true),
            Some(NEXTEST_TESTS_FAILED) => Ok(false),
            Some(NEXTEST_BUILD_FAILED) => bail!(NOT_BUILT),
            _ => bail!("the test runner did not finish ({status})"),
        }
    }

    /// Builds the tests. This is a separate step because `cargo test` has the same exit status for
    /// a failed build and a failed test.
    fn build(&self) -> Result<()> {
        let mut command = self.command();
        command.arg("--no-run");
        for argument in &self.for_cargo {
            if argument == "--doc" {
                // Cargo cannot build doctests without running them, so build the library instead.
                command.arg("--lib");
            } else if argument != "--no-run" {
                command.arg(argument);
            }
        }
        ensure!(wait(&mut command)?.success(), NOT_BUILT);
        Ok(())
    }

    fn command(&self) -> Command {
        let mut command = workspace::cargo();
        if self.uses_nextest {
            command.args(["nextest", "run"]);
        } else {
            command.arg("test");
        }
        // When nextest reuses an earlier build, it rejects `--manifest-path` and `--workspace`,
        // because that build has already selected the packages.
        if !self.has(&["--cargo-metadata"]) {
            command.arg("--manifest-path").arg(self.workspace.manifest());
        }
        let reuses_build = self.has(&["--archive-file", "--binaries-metadata"]);
        if !reuses_build && !self.has(&["--workspace", "--all", "--package", "-p"]) {
            command.arg("--workspace");
        }
        if self.uses_nextest && matches!(self.on_mismatch, OnMismatch::SavePending) {
            // Otherwise nextest consumes the answers that the user types ahead.
            command.env("NEXTEST_NO_INPUT_HANDLER", "true");
        }
        if let Some(color) = terminal::chosen_color() {
            command.env("CARGO_TERM_COLOR", color);
        }
        command.stdout(io::stderr());
        command
    }

    /// Returns `true` if the user passed any of these options.
    fn has(&self, options: &[&str]) -> bool {
        let mut given = self.for_cargo.iter().filter_map(|argument| option_name(argument));
        given.any(|name| options.contains(&name))
    }

    /// Checks that every version of `datadir-runtime` that the workspace uses writes journals that
    /// this command can read. Without journals, it would look as if no test had run.
    fn check_runtimes(&self) -> Result<()> {
        let mut options = Vec::new();
        for option in ["--offline", "--locked", "--frozen", "--all-features"] {
            if self.has(&[option]) {
                options.push(option.to_owned());
            }
        }
        // Without this filter, Cargo would download the dependencies of every other platform.
        options.extend(host().map(|host| format!("--filter-platform={host}")));
        let metadata = workspace::metadata(Some(&self.workspace.manifest()), options)?;
        for runtime in metadata.packages.iter().filter(|package| *package.name == RUNTIME) {
            let manifest = &runtime.manifest_path;
            let Some(version) = runtime.metadata["datadir"]["journal"].as_u64() else {
                bail!(
                    "the {RUNTIME} at {manifest} is too old to write journals\n\
                     help: run `cargo update {RUNTIME}`"
                );
            };
            ensure!(
                version == journal::VERSION,
                "the {RUNTIME} at {manifest} writes journals of version {version}, but this \
                 cargo-datadir reads version {}\n\
                 help: install the version of cargo-datadir that matches {RUNTIME}",
                journal::VERSION
            );
        }
        Ok(())
    }
}

/// Returns an option's name without any attached value, such as `-p` for `-papp`, or `--package`
/// for `--package=app`.
fn option_name(argument: &OsStr) -> Option<&str> {
    let argument = argument.to_str()?;
    if argument.starts_with("-p") { Some("-p") } else { argument.split('=').next() }
}

fn check_nextest() -> Result<()> {
    let version = workspace::cargo().args(["nextest", "--version"]).output();
    ensure!(
        version.is_ok_and(|output| output.status.success()),
        "`--nextest` needs cargo-nextest, which is not installed\n\
         help: run `cargo install --locked cargo-nextest`"
    );
    Ok(())
}

/// Returns an error if Cargo's `[env]` table would override the value that this command sets for
/// `name`. Overriding it with one of the `harmless_values` is allowed.
fn check_not_forced(name: &str, harmless_values: &[&str]) -> Result<()> {
    let dir = env::current_dir().context("failed to find the working directory")?;
    let Some(setting) = cargo_config::env_setting(name, &dir)? else { return Ok(()) };
    let is_harmless = harmless_values.iter().any(|value| setting.value.eq_ignore_ascii_case(value));
    ensure!(
        !setting.is_forced || is_harmless,
        "`[env]` in {} sets {name} with `force = true`, which overrides the value that \
         this command needs\n\
         help: remove `force = true` from that entry",
        setting.file.display()
    );
    Ok(())
}

/// Returns the host's target triple.
fn host() -> Option<String> {
    let output = workspace::cargo().arg("-vV").output().ok()?;
    let about = String::from_utf8(output.stdout).ok()?;
    about.lines().find_map(|line| line.strip_prefix("host: ")).map(str::to_owned)
}

fn wait(command: &mut Command) -> Result<ExitStatus> {
    command.status().context("failed to run cargo")
}
