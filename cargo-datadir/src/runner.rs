//! Runs the workspace's tests with a journal.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};

use anyhow::{Context, Result, bail, ensure};

use crate::workspace::{self, RUNTIME, Workspace};
use crate::{cli, journal, terminal};

const NEXTEST_NO_TESTS: i32 = 4;
const NEXTEST_TESTS_FAILED: i32 = 100;
const NOT_BUILT: &str = "the tests could not be built";

pub struct Runner<'a> {
    workspace: &'a Workspace,
    uses_nextest: bool,
    /// The user's arguments before a further `--`.
    own: &'a [OsString],
    /// The rest, with that `--`.
    for_harness: &'a [OsString],
}

impl<'a> Runner<'a> {
    pub fn new(workspace: &'a Workspace, run: &'a cli::Run) -> Result<Self> {
        let end = run.arguments.iter().position(|it| it == "--").unwrap_or(run.arguments.len());
        let (own, for_harness) = run.arguments.split_at(end);
        let runner = Self { workspace, uses_nextest: run.nextest, own, for_harness };
        if run.nextest {
            let version = workspace::cargo().args(["nextest", "--version"]).output();
            ensure!(
                version.is_ok_and(|output| output.status.success()),
                "`--nextest` needs cargo-nextest: run `cargo install --locked cargo-nextest`"
            );
        }
        runner.check_runtimes()?;
        Ok(runner)
    }

    /// Whether all passed. `update` is the value for `DATADIR_UPDATE`.
    pub fn run(&self, journal: &Path, update: &str) -> Result<bool> {
        if !self.uses_nextest {
            self.build()?;
        }
        let mut command = self.command();
        if !self.has(&["--no-fail-fast", "--nff", "--fail-fast", "--ff", "--max-fail"]) {
            command.arg("--no-fail-fast");
        }
        command.env("DATADIR_JOURNAL", journal).env("DATADIR_UPDATE", update);
        let status = wait(command.args(self.own).args(self.for_harness))?;
        match (status.code(), self.uses_nextest) {
            (Some(0), _) | (Some(NEXTEST_NO_TESTS), true) => Ok(true),
            (Some(_), false) | (Some(NEXTEST_TESTS_FAILED), true) => Ok(false),
            (Some(101), true) => bail!(NOT_BUILT),
            _ => bail!("the test runner did not finish ({status})"),
        }
    }

    /// A step of its own, because `cargo test` has one exit status for a failed build and a failed test.
    fn build(&self) -> Result<()> {
        let mut command = self.command();
        // Doctests cannot be built without being run, but their library can.
        let own = self.own.iter().map(|it| if it == "--doc" { "--lib".as_ref() } else { &**it });
        command.arg("--no-run").args(own.filter(|&it| it != "--no-run"));
        ensure!(wait(&mut command)?.success(), NOT_BUILT);
        Ok(())
    }

    fn command(&self) -> Command {
        let mut command = workspace::cargo();
        command.args(if self.uses_nextest { &["nextest", "run"][..] } else { &["test"] });
        command.arg("--manifest-path").arg(self.workspace.manifest());
        if !self.has(&["--workspace", "--all", "--package", "-p", "--archive-file"]) {
            command.arg("--workspace");
        }
        command.envs(terminal::chosen_color().map(|color| ("CARGO_TERM_COLOR", color)));
        command.stdout(io::stderr());
        command
    }

    fn has(&self, options: &[&str]) -> bool {
        self.own.iter().filter_map(|argument| argument.to_str()).any(|argument| {
            let name = if argument.starts_with("-p") { "-p" } else { argument };
            options.contains(&name.split('=').next().unwrap_or(name))
        })
    }

    /// A runtime that writes no journal would make every test look as if it had not run.
    fn check_runtimes(&self) -> Result<()> {
        let passed_on = ["--offline", "--locked", "--frozen", "--all-features"].into_iter();
        let mut options: Vec<_> = passed_on.filter(|it| self.has(&[it])).map(Into::into).collect();
        // Without a platform, Cargo would download the dependencies of every other one.
        options.extend(host().map(|host| format!("--filter-platform={host}")));
        let metadata = workspace::metadata(Some(&self.workspace.manifest()), options)?;
        for runtime in metadata.packages.iter().filter(|package| *package.name == RUNTIME) {
            let manifest = &runtime.manifest_path;
            let version = runtime.metadata["datadir"]["journal"].as_u64().with_context(|| {
                format!("the {RUNTIME} at {manifest} is too old to write journals: update it")
            })?;
            ensure!(
                version == journal::VERSION,
                "the {RUNTIME} at {manifest} writes journals of version {version}, and this \
                 cargo-datadir reads version {}: install the one that goes with it",
                journal::VERSION
            );
        }
        Ok(())
    }
}

fn host() -> Option<String> {
    let about = String::from_utf8(workspace::cargo().arg("-vV").output().ok()?.stdout).ok()?;
    about.lines().find_map(|line| line.strip_prefix("host: ")).map(str::to_owned)
}

fn wait(command: &mut Command) -> Result<ExitStatus> {
    command.status().context("cannot start cargo")
}
