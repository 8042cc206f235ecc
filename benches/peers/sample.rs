//! Measures work in a child process, so that each sample has its own peak memory and its own run.

use std::process::{self, Command};
use std::{env, fs};

use datadir_runtime::tmp_path;
use serde::{Deserialize, Serialize};

use crate::timing::time;

/// Runs the current row again in a child process, which passes `number` to its work.
pub fn sample(number: usize, env_vars: &[(&str, &str)]) -> Usage {
    let tmp = tempfile::tempdir().unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(env::args().skip(1)).arg(number.to_string());
    command.env("TMPDIR", tmp.path()).envs(env_vars.iter().copied());
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    // The work may print to stdout too, as insta does.
    let stdout = String::from_utf8_lossy(&output.stdout);
    serde_json::from_str(stdout.lines().last().unwrap()).unwrap()
}

/// Runs `work` and exits if this process was started by [`sample`]. Otherwise does nothing.
pub fn run_if_child(work: impl Fn(usize) -> Usage) {
    let Some(number) = env::args().nth(3) else { return };
    // Join the run first, so that its one-time cost is not measured.
    tmp_path!();
    let usage = work(number.parse().unwrap());
    println!("{}", serde_json::to_string(&usage).unwrap());
    process::exit(0);
}

/// The CPU time and memory that some work used.
#[derive(Serialize, Deserialize)]
pub struct Usage {
    /// The CPU time in seconds.
    pub cpu: f64,
    /// The peak resident size in KiB, minus the size before the work. It is `None` without `/proc`.
    pub kib: Option<f64>,
}

impl Usage {
    /// Runs `work` and measures it.
    pub fn of<T>(work: impl FnOnce() -> T) -> Self {
        let before = memory("VmRSS:");
        let (cost, _) = time(work);
        let peak = memory("VmHWM:");
        Self { cpu: cost.cpu, kib: peak.zip(before).map(|(peak, before)| peak - before) }
    }
}

/// Reads a field of `/proc/self/status`, in KiB.
fn memory(field: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let rest = status.lines().find_map(|line| line.strip_prefix(field))?;
    rest.split_whitespace().next()?.parse().ok()
}
