//! Times datadir against the crates that it replaces. The method is in `docs/performance.md`.
//!
//! `cargo bench --profile test` measures every row, and fails if one is above its limit. After `--`
//! may follow the starts of some rows' names, or `--list`.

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

/// The argument by which this program tells its child to measure the row that is named next.
const MEASURE: &str = "--measure";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    if has(MEASURE) {
        let row = ROWS.iter().find(|row| row.name == arguments[1]).expect("a row's name");
        return if row.measure_and_print() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    // Without `--bench` this is `cargo test --all-targets`, which should not take minutes.
    if !has("--bench") {
        return ExitCode::SUCCESS;
    }

    let prefixes: Vec<&String> = arguments.iter().filter(|word| !word.starts_with('-')).collect();
    for prefix in &prefixes {
        if !ROWS.iter().any(|row| row.name.starts_with(*prefix)) {
            eprintln!("no row's name starts with {prefix:?}; `--list` shows them");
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

/// Each row is a process, and a run, of its own. They share a package, and so the crates built in it.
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
    eprintln!("above the limit, or broken: {}", failed.join(", "));
    ExitCode::FAILURE
}

/// In a child: its package's folder.
fn package() -> PathBuf {
    env::var_os("DATADIR_PACKAGE_DIR").unwrap().into()
}
