//! Helpers that the tests share: temporary directories, child processes and real Cargo projects.
//!
//! # Running a test in a child process
//!
//! A [`Sandbox`] runs the calling test again in a child process, with its own empty package. In the
//! child, `Sandbox::running` runs its closure and exits. In the parent, it returns the sandbox, so
//! the rest of the test can set up the package, start the child and check its output.
//!
//! To make a child behave in different ways, pass it an *argument*, which can be any value that
//! serde can serialize. Do not control a child with environment variables. Those are reserved for
//! datadir's own settings.
//!
//! ```text
//! #[derive(Serialize, Deserialize)]
//! enum Request { Read, Path }
//!
//! let sandbox = Sandbox::running_with_arg(|request: Request| match request { ... });
//! sandbox.put("tests/data/a.txt", "a");
//! sandbox.given(Request::Read).passes();
//! sandbox.given(Request::Path).with_env("DATADIR_KEEP", "none").fails().says("...");
//! ```
//!
//! `#[datadir]` cannot be applied to a closure. If the child needs the attribute, write it as a
//! separate test in the same module, read its argument with [`child_arg`], and start it with
//! [`Sandbox::tests`]. The harness also runs that test directly, with the argument's default value,
//! and it must then pass without a warning.
//!
//! ```text
//! #[datadir]
//! #[test]
//! fn reads(datadir: DataDir) { assert!(!child_arg::<bool>()) }
//!
//! Sandbox::<bool>::with_arg_type().given(true).tests("reads").fails();
//! ```
//!
//! # Running a test with both libtest and nextest
//!
//! [`under_both_runners!`] generates two tests from a function that takes a [`Runner`]. Pass the
//! runner to [`Sandbox::under`], which needs no build, or to [`Project::test`].
//!
//! # Real crates
//!
//! A [`Project`] is a crate outside the repository that is built by `cargo`. It takes seconds,
//! whereas a sandbox takes milliseconds, so use it only for behavior that depends on the compiler
//! or on Cargo.

#![allow(dead_code, unused_imports, unused_macros, reason = "use varies by binary and platform")]

mod child;
mod files;
mod output;
mod project;
mod runner;
mod sandbox;

use std::env;
use std::process::Command;

pub use serde::{Deserialize, Serialize};

pub use self::child::{
    await_signal, child_arg, is_child, is_update, package, sandbox_root, send_signal,
};
pub use self::files::*;
pub use self::output::{Output, Run, Running, assert_panics_with, panic_message, passes, wait_for};
pub use self::project::{Project, runtime_dependency};
pub use self::runner::Runner;
pub(crate) use self::runner::under_both_runners;
pub use self::sandbox::{Sandbox, is_root};

/// The root of this repository.
pub const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

/// Returns the full name of the current test, which the harness uses as the thread's name.
pub fn test_name() -> String {
    std::thread::current().name().expect("must be called on a test's thread").to_owned()
}

/// Stops a child from inheriting the settings of the outer test run. `DATADIR_STRICT`,
/// `DATADIR_ALLOW` and `CI` are then set only if the test sets them, and no Git configuration
/// applies.
fn isolate(command: &mut Command) {
    const PREFIXES: [&str; 7] =
        ["DATADIR_", "NEXTEST", "CARGO_PKG_", "CARGO_MANIFEST_", "RUST_TEST_", "SANDBOX_", "GIT_"];
    const NAMES: [&str; 5] = ["CI", "TF_BUILD", "TEAMCITY_VERSION", "JENKINS_URL", "NO_COLOR"];

    for (name, _) in env::vars_os() {
        let name = name.to_string_lossy();
        if NAMES.contains(&&*name) || PREFIXES.iter().any(|prefix| name.starts_with(prefix)) {
            command.env_remove(&*name);
        }
    }
    command.env("RUST_BACKTRACE", "0").env("CARGO_TERM_COLOR", "never");
    command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
}
