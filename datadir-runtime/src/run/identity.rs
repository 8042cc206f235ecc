//! Which run a process belongs to, and whether the program that started that run still lives.

use std::ffi::OsStr;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::disk::paths;
use crate::platform::{self, Process};
use crate::settings::Settings;
use crate::state::process::STARTED;

pub(crate) struct Identity {
    /// The same in all of a run's processes, and in no other run's.
    pub id: String,
    /// The `cargo` or nextest that started the run. It outlasts the gaps between test processes.
    pub owner: Option<Owner>,
    /// Cargo's variables are set, but no `cargo` is among the ancestors, as under a runner in a
    /// container. Each test binary of one `cargo test` is then a run of its own.
    pub is_cut_off: bool,
}

/// A process, named so that no later one is taken for it: `<id>-<start>-<boot>`.
#[derive(Debug, PartialEq)]
pub(crate) struct Owner(pub String);

impl Owner {
    pub fn of(process: &Process) -> Self {
        Self(format!("{}-{}-{}", process.id, process.started, platform::boot_id()))
    }

    pub fn is_alive(&self) -> bool {
        let id = self.0.split('-').next().and_then(|id| id.parse().ok());
        id.and_then(platform::process).is_some_and(|process| Self::of(&process) == *self)
    }
}

impl Identity {
    pub fn current(settings: &Settings) -> Self {
        Self::among(&ancestors(), settings)
    }

    /// `ancestors` starts with the parent.
    pub fn among(ancestors: &[Process], settings: &Settings) -> Self {
        let nearest = ancestors.iter().position(|process| is_cargo(process) || is_nextest(process));
        let runner = nearest.map(|index| &ancestors[index]);
        let nextest = ancestors.iter().find(|process| is_nextest(process));
        let given = |kind: &str, id: &OsStr, owner: Option<&Process>| Self {
            id: format!("{kind}-{:016x}", paths::hash(&[id.as_encoded_bytes()])),
            owner: owner.map(Owner::of),
            is_cut_off: false,
        };

        if let Some(id) = &settings.run_id {
            // A `cargo` owns the run only if it started this process. In `cargo run`, a script, then
            // the tests, it is the script that chose the id, and that `cargo` may outlive many runs.
            let between = &ancestors[..nearest.unwrap_or(0)];
            let is_direct = between.last().is_none_or(|process| process.name == "rustdoc");
            return given("id", id, runner.filter(|_| is_direct));
        }
        // A `cargo test` that a test starts is a run of its own, whatever it has inherited.
        let is_nested = nextest.is_some() && runner.is_some_and(is_cargo);
        match (&settings.nextest_run_id, runner.map(Owner::of)) {
            (Some(id), _) if !is_nested => given("nextest", id, nextest),
            (_, Some(owner)) => Self { id: owner.0.clone(), owner: Some(owner), is_cut_off: false },
            (_, None) => {
                // Fixed for the life of the process, as it may join the runs of several workspaces.
                let now =
                    || SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
                Self {
                    id: format!("process-{}-{}", std::process::id(), STARTED.get_or_init(now)),
                    owner: None,
                    is_cut_off: settings.running_package.is_some(),
                }
            }
        }
    }
}

fn ancestors() -> Vec<Process> {
    let mut line: Vec<Process> = platform::process(std::process::id()).into_iter().collect();
    while let Some(child) = line.last()
        && let Some(parent) = platform::process(child.parent)
        // Windows remembers a dead parent's id, which a younger process may have by now.
        && parent.started <= child.started
        && line.iter().all(|known| known.id != parent.id)
    {
        line.push(parent);
    }
    line.into_iter().skip(1).collect()
}

/// Also as Nix (`.cargo-wrapped`) and Ubuntu (`cargo-1.89`) name it.
fn is_cargo(process: &Process) -> bool {
    let versioned =
        process.name.strip_prefix("cargo-").is_some_and(|rest| rest.starts_with(char::is_numeric));
    process.name == "cargo" || process.name == ".cargo-wrapped" || versioned
}

fn is_nextest(process: &Process) -> bool {
    process.name.trim_start_matches('.').starts_with("cargo-nextest")
}
