//! Benchmarks datadir against the crates that it replaces. `docs/performance.md` describes the
//! method.
//!
//! `cargo bench --profile test` measures every row, and fails if any is above its limit. To run
//! only some rows, pass prefixes of their names after `--`. Pass `--list` to list the rows.

mod builds;
mod changes;
mod crates;
mod files;
mod growth;
mod mismatches;
mod rows;
mod sample;
mod suites;
mod timing;

use std::env;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use crate::rows::{ROWS, Row};

/// The flag that tells a child process to measure one row. The row's name follows it.
const MEASURE: &str = "--measure";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    if has(MEASURE) {
        let row = ROWS.iter().find(|row| row.name == arguments[1]).expect("an unknown row");
        return if row.measure_and_print() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    // Without `--bench`, the caller is `cargo test --all-targets`, which should not take minutes.
    if !has("--bench") {
        return ExitCode::SUCCESS;
    }

    let prefixes: Vec<&String> = arguments.iter().filter(|word| !word.starts_with('-')).collect();
    for prefix in &prefixes {
        if !ROWS.iter().any(|row| row.name.starts_with(*prefix)) {
            eprintln!("no row's name starts with {prefix:?}\nhint: pass `--list` to list the rows");
            return ExitCode::FAILURE;
        }
    }
    let is_wanted = |row: &&Row| {
        prefixes.is_empty() || prefixes.iter().any(|prefix| row.name.starts_with(*prefix))
    };
    let rows: Vec<&Row> = ROWS.iter().filter(is_wanted).collect();
    if has("--list") {
        for row in rows {
            println!("{}", row.heading());
        }
        return ExitCode::SUCCESS;
    }
    measure_in_children(&rows)
}

/// Measures each row in its own process and its own datadir run. The rows share one package
/// directory, so that they can reuse the crates that are built in it.
fn measure_in_children(rows: &[&Row]) -> ExitCode {
    let package = tempfile::tempdir().unwrap();
    let mut failed = Vec::new();
    for row in rows {
        let tmp = tempfile::tempdir().unwrap();
        let mut command = Command::new(env::current_exe().unwrap());
        command.args([MEASURE, row.name]);
        for (name, _) in env::vars_os() {
            if name.to_string_lossy().starts_with("DATADIR_") {
                command.env_remove(name);
            }
        }
        command.env("DATADIR_PACKAGE_DIR", package.path()).env("TMPDIR", tmp.path());
        command.env("CI", "false").env("RUST_BACKTRACE", "0");
        if !command.status().unwrap().success() {
            failed.push(row.name);
        }
    }
    if failed.is_empty() {
        return ExitCode::SUCCESS;
    }
    eprintln!("these rows failed or are above their limits: {}", failed.join(", "));
    ExitCode::FAILURE
}

/// Returns the package directory. Only child processes can call this.
fn package() -> PathBuf {
    env::var_os("DATADIR_PACKAGE_DIR").unwrap().into()
}
