//! What the tests share: scratch folders, child processes and real Cargo projects.

#![allow(dead_code, unused_imports, reason = "each test binary uses a part")]

mod files;
mod output;
mod project;
mod sandbox;

pub use files::*;
pub use output::{Output, Run, Running, assert_panics_with, panic_message, passes, wait_for};
pub use project::{Project, runtime_dependency};
pub use sandbox::{Sandbox, is_root, package, signal, var};

/// The running test's full name, which the harness gives to its thread.
pub fn test_name() -> String {
    std::thread::current().name().expect("a test's thread").to_owned()
}

/// Keeps the outer run's settings from reaching a child.
fn isolate(command: &mut std::process::Command) {
    for (name, _) in std::env::vars_os() {
        let prefixes = ["DATADIR_", "NEXTEST", "CARGO_PKG_", "CARGO_MANIFEST_", "RUST_TEST_"];
        if prefixes.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    for name in ["CI", "TF_BUILD", "TEAMCITY_VERSION", "JENKINS_URL", "NO_COLOR"] {
        command.env_remove(name);
    }
    command.env("RUST_BACKTRACE", "0").env("CARGO_TERM_COLOR", "never");
}
