//! The two programs that run tests.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use super::{Run, Tree};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Runner {
    /// The harness of `cargo test`: the tests are threads of one process.
    Libtest,
    /// A process for each test. It reports on stderr, and words its summary in its own way.
    Nextest,
}

/// Makes the tests `NAME::libtest` and `NAME::nextest` of each `fn NAME(runner: Runner)`.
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

/// The module in which the test of this full name is written, with a final `::` unless it is the root.
pub(super) fn module_of(test: &str) -> &str {
    let function = test.trim_end_matches("::libtest").trim_end_matches("::nextest");
    function.rfind("::").map_or("", |end| &function[..end + 2])
}

pub(super) fn cargo() -> OsString {
    env::var_os("CARGO").unwrap_or("cargo".into())
}

/// Runs the tests of this very program, and takes the harness's arguments.
pub(super) fn libtest() -> Command {
    // By this name the program runs even if its folder is closed to the child's user.
    if cfg!(target_os = "linux") {
        Command::new("/proc/self/exe")
    } else {
        Command::new(env::current_exe().unwrap())
    }
}

/// The same under nextest, which is told that this program is the test of an empty package in
/// `dir`. It shows the output of every test, as it was written.
pub(super) fn nextest(dir: &Path) -> Command {
    if !dir.exists() {
        describe_this_program(dir);
    }
    let mut command = Command::new(cargo());
    command.args(["nextest", "run", "--no-fail-fast", "--no-output-indent"]);
    command.args(["--success-output=immediate", "--failure-output=immediate"]);
    command.arg("--cargo-metadata").arg(dir.join("cargo.json"));
    command.arg("--binaries-metadata").arg(dir.join("binaries.json"));
    command.arg("--");
    command
}

/// Writes what nextest would otherwise learn from a build.
fn describe_this_program(dir: &Path) {
    dir.put("Cargo.toml", "[package]\nname = \"sandbox\"\nedition = \"2024\"\n[workspace]");
    dir.put("src/lib.rs", "");
    let mut command = Command::new(cargo());
    command.args(["metadata", "--format-version=1"]).current_dir(dir);
    let metadata = command.env("CARGO_TARGET_DIR", dir.folder("target")).passes().stdout;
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
