//! Support for the two test runners, libtest and nextest.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use super::{PathExt, Run};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Runner {
    /// The harness of `cargo test`, which runs the tests as threads in one process.
    Libtest,
    /// cargo-nextest, which runs each test in its own process. It reports on stderr, and its
    /// summary has a different format.
    Nextest,
}

/// Generates the tests `NAME::libtest` and `NAME::nextest` for each `fn NAME(runner: Runner)`.
macro_rules! under_both_runners {
    ($($name:ident),+ $(,)?) => {$(
        mod $name {
            #[test]
            fn libtest() {
                super::$name($crate::support::Runner::Libtest);
            }

            #[test]
            #[ignore = "needs cargo-nextest"]
            fn nextest() {
                super::$name($crate::support::Runner::Nextest);
            }
        }
    )+};
}
pub(crate) use under_both_runners;

/// Returns the module path from a test's full name. It ends with `::`, or is empty for the crate
/// root.
pub(super) fn module_of(test: &str) -> &str {
    let function = test.trim_end_matches("::libtest").trim_end_matches("::nextest");
    function.rfind("::").map_or("", |end| &function[..end + 2])
}

pub(super) fn cargo() -> OsString {
    env::var_os("CARGO").unwrap_or("cargo".into())
}

/// Returns a command that runs the current test binary. It accepts libtest's arguments.
pub(super) fn libtest() -> Command {
    // This path works even if the child's user cannot access the directory that contains the
    // binary.
    if cfg!(target_os = "linux") {
        Command::new("/proc/self/exe")
    } else {
        Command::new(env::current_exe().unwrap())
    }
}

/// Returns a command that runs the current test binary through nextest, as a test target of an
/// empty package in `dir`. The output of every test is shown without changes.
pub(super) fn nextest(dir: &Path) -> Command {
    if !dir.exists() {
        write_nextest_metadata(dir);
    }
    let mut command = Command::new(cargo());
    command.args(["nextest", "run", "--no-fail-fast", "--no-output-indent"]);
    command.args(["--success-output=immediate", "--failure-output=immediate"]);
    command.arg("--cargo-metadata").arg(dir.join("cargo.json"));
    command.arg("--binaries-metadata").arg(dir.join("binaries.json"));
    command.arg("--");
    command
}

/// Writes the metadata that nextest would otherwise get by building the package.
fn write_nextest_metadata(dir: &Path) {
    dir.put("Cargo.toml", "[package]\nname = \"sandbox\"\nedition = \"2024\"\n[workspace]");
    dir.put("src/lib.rs", "");
    let mut command = Command::new(cargo());
    command.args(["metadata", "--format-version=1"]).current_dir(dir);
    let metadata = command.env("CARGO_TARGET_DIR", dir.create_dir("target")).passes().stdout;
    dir.put("cargo.json", &metadata);

    let metadata: Value = serde_json::from_str(&metadata).unwrap();
    let binaries = json!({
        "rust-build-meta": {
            "target-directory": dir.join("target"),
            "base-output-directories": [],
            "non-test-binaries": {},
            "linked-paths": [],
        },
        "rust-binaries": {
            "sandbox::child": {
                "binary-id": "sandbox::child",
                "binary-name": "child",
                "package-id": metadata["packages"][0]["id"],
                "kind": "test",
                "binary-path": env::current_exe().unwrap(),
                "build-platform": "target",
            },
        },
    });
    dir.put("binaries.json", binaries.to_string());
}
