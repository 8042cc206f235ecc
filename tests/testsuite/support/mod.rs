//! What the tests share: scratch folders, child processes and real Cargo projects.
//!
//! # Running a test in a child
//!
//! A [`Sandbox`] starts the calling test again in a child process, with an empty package of its
//! own. In the child, `Sandbox::running` runs its closure and never returns. In the parent it
//! returns the sandbox, so the rest of the test sets the package up and judges the child.
//!
//! A child that acts in several ways takes a *part*: a value of any type that serde can carry.
//! That is the only way to steer a child. Variables are for the product's own settings.
//!
//! ```text
//! #[derive(Serialize, Deserialize)]
//! enum Request { Read, Path }
//!
//! let sandbox = Sandbox::running_part(|request: Request| match request { ... });
//! sandbox.put("tests/data/a.txt", "a");
//! sandbox.given(Request::Read).passes();
//! sandbox.given(Request::Path).with_env("DATADIR_KEEP", "none").fails().says("...");
//! ```
//!
//! A closure cannot have the attribute. So write such tests beside the calling one, let them read
//! [`part`], and start them with [`Sandbox::tests`]. The harness runs them too, with the part's
//! default, and with that they must pass without a warning.
//!
//! ```text
//! #[datadir]
//! #[test]
//! fn reads(datadir: DataDir) { assert!(!part::<bool>()) }
//!
//! Sandbox::<bool>::for_part().given(true).tests("reads").fails();
//! ```
//!
//! # Under both runners
//!
//! [`under_both_runners!`] makes two tests of a function that takes a [`Runner`]. Hand that to
//! [`Sandbox::under`], which builds nothing, or to [`Project::test`].
//!
//! # Real crates
//!
//! A [`Project`] is a crate outside the checkout, built by `cargo`. It takes seconds where a
//! sandbox takes milliseconds, so it is for what depends on the compiler or on Cargo.

#![allow(dead_code, unused_imports, unused_macros, reason = "each program and system uses a part")]

mod child;
mod files;
mod output;
mod project;
mod runner;
mod sandbox;

use std::env;
use std::process::Command;

pub use serde::{Deserialize, Serialize};

pub use self::child::{await_signal, is_child, is_update, package, part, sandbox_top, send_signal};
pub use self::files::*;
pub use self::output::{Output, Run, Running, assert_panics_with, panic_message, passes, wait_for};
pub use self::project::{Project, runtime_dependency};
pub use self::runner::Runner;
pub(crate) use self::runner::under_both_runners;
pub use self::sandbox::{Sandbox, is_root};

/// The top of this repository.
pub const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

/// The running test's full name, which the harness gives to its thread.
pub fn test_name() -> String {
    std::thread::current().name().expect("a test's thread").to_owned()
}

/// Keeps the outer run's settings from a child. So `DATADIR_STRICT`, `DATADIR_ALLOW` and `CI` are
/// set in a child only where its test sets them, and no Git configuration reaches it.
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
