//! Determines which run a process belongs to, and whether the program that started it is still
//! running.

use std::ffi::OsStr;
use std::fmt;
use std::sync::OnceLock;
use std::time::{SystemTime, UNIX_EPOCH};

use datadir_common::hash;
use datadir_fs::platform::{self, Process};

use crate::settings::Settings;

/// The run that this process belongs to.
pub(crate) struct RunIdentity {
    /// An ID that all the processes of the run compute in the same way.
    pub id: String,
    /// The `cargo` or nextest process that started the run. It keeps the run live between one test
    /// process and the next.
    pub owner: Option<RunOwner>,
    /// Whether Cargo's environment variables are set, but there is neither a `cargo` ancestor nor a
    /// run ID in the environment, as when a target runner starts the tests in a container. Each
    /// test binary is then a separate run.
    pub is_detached: bool,
}

/// The identity of a process, in enough detail that a later process with the same ID is not
/// mistaken for it.
#[derive(Debug, PartialEq)]
pub(crate) struct RunOwner {
    process_id: u32,
    started: u64,
    boot: String,
}

impl RunOwner {
    pub fn of(process: &Process) -> Self {
        Self { process_id: process.id, started: process.started, boot: platform::boot_id() }
    }

    /// Parses the output of `Display`, which is used in a file name.
    pub fn parse(text: &str) -> Option<Self> {
        let (process_id, rest) = text.split_once('-')?;
        let (started, boot) = rest.split_once('-')?;
        Some(Self {
            process_id: process_id.parse().ok()?,
            started: started.parse().ok()?,
            boot: boot.to_owned(),
        })
    }

    pub fn is_alive(&self) -> bool {
        platform::process(self.process_id).is_some_and(|process| Self::of(&process) == *self)
    }
}

impl fmt::Display for RunOwner {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-{}-{}", self.process_id, self.started, self.boot)
    }
}

impl RunIdentity {
    pub fn current(settings: &Settings) -> Self {
        Self::among(&ancestors(), settings)
    }

    /// Determines the run from the process's ancestors, which start with its parent.
    pub fn among(ancestors: &[Process], settings: &Settings) -> Self {
        if let Some(id) = &settings.run_id {
            return Self::given("id", id, direct_runner(ancestors));
        }
        let runner = ancestors.iter().find(|process| is_runner(process));
        if let Some(id) = &settings.nextest_run_id {
            let nextest = ancestors.iter().find(|process| is_nextest(process));
            // A `cargo test` that a test starts is a separate run, although it inherits nextest's
            // variables.
            let is_nested = nextest.is_some() && runner.is_some_and(is_cargo);
            if !is_nested {
                return Self::given("nextest", id, nextest);
            }
        }
        match runner.map(RunOwner::of) {
            Some(owner) => Self { id: owner.to_string(), owner: Some(owner), is_detached: false },
            None => Self::of_this_process(settings),
        }
    }

    fn given(prefix: &str, id: &OsStr, owner: Option<&Process>) -> Self {
        let hash = hash::of_parts(&[id.as_encoded_bytes()]);
        Self {
            id: format!("{prefix}-{hash:016x}"),
            owner: owner.map(RunOwner::of),
            is_detached: false,
        }
    }

    fn of_this_process(settings: &Settings) -> Self {
        static STARTED: OnceLock<u128> = OnceLock::new();
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        // A process may join runs in several workspaces. Save the time, so that it uses the same ID
        // in all of them.
        let started = STARTED.get_or_init(|| now.as_nanos());
        Self {
            id: format!("process-{}-{started}", std::process::id()),
            owner: None,
            is_detached: settings.running_package.is_some(),
        }
    }
}

/// Returns the `cargo` or nextest process, if it started this process directly or through rustdoc.
///
/// A more distant ancestor does not count. For example, `cargo run` may start a script that runs
/// the tests many times with different IDs. As their owner, that `cargo` process would keep each of
/// those runs live after it had ended.
fn direct_runner(ancestors: &[Process]) -> Option<&Process> {
    let position = ancestors.iter().position(is_runner)?;
    let its_child = ancestors[..position].last();
    let is_direct = its_child.is_none_or(|process| process.name == "rustdoc");
    is_direct.then_some(&ancestors[position])
}

fn ancestors() -> Vec<Process> {
    let mut ancestors: Vec<Process> = Vec::new();
    let Some(mut child) = platform::process(std::process::id()) else { return ancestors };
    while let Some(parent) = platform::process(child.parent) {
        // Windows keeps the ID of a parent that has exited, and a newer process may have reused it.
        let is_younger = parent.started > child.started;
        if is_younger || ancestors.iter().any(|known| known.id == parent.id) {
            break;
        }
        ancestors.push(parent.clone());
        child = parent;
    }
    ancestors
}

fn is_runner(process: &Process) -> bool {
    is_cargo(process) || is_nextest(process)
}

/// Returns whether the process is Cargo. Nix names it `.cargo-wrapped`, and Ubuntu `cargo-1.89`.
fn is_cargo(process: &Process) -> bool {
    let versioned =
        process.name.strip_prefix("cargo-").is_some_and(|rest| rest.starts_with(char::is_numeric));
    process.name == "cargo" || process.name == ".cargo-wrapped" || versioned
}

fn is_nextest(process: &Process) -> bool {
    process.name.trim_start_matches('.').starts_with("cargo-nextest")
}
