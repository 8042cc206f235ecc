//! Times datadir against the crates that it replaces. The method is in `docs/performance.md`.
//!
//! `cargo bench --profile test`, or with the names of some parts after `--`.

mod builds;
mod crates;
mod files;
mod growth;
mod suites;
mod timing;

use std::env;
use std::path::PathBuf;
use std::process::Command;

const PARTS: [&str; 4] = ["files", "growth", "cold", "rebuilds"];

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--child", "files"] => files::run(),
        ["--child", "growth"] => {
            growth::run();
            suites::run();
        }
        ["--child", "cold"] => builds::cold(),
        ["--child", "rebuilds"] => builds::rebuilds(),
        ["--child", work, size] => growth::measure(work, size.parse().unwrap()),
        // Without `--bench` this is `cargo test --all-targets`, which should not take minutes.
        ref given if given.contains(&"--bench") => {
            let wanted = |part: &&str| given.len() == 1 || given.contains(part);
            PARTS.into_iter().filter(wanted).for_each(run_part);
        }
        _ => {}
    }
}

/// In a child, whose package and temporary folder lie side by side on one file system.
fn run_part(part: &str) {
    let scratch = tempfile::tempdir().unwrap();
    let mut command = child(&[part]);
    command.env("DATADIR_PACKAGE_DIR", scratch.path()).env("TMPDIR", scratch.path());
    assert!(command.status().unwrap().success());
}

fn child(arguments: &[&str]) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.arg("--child").args(arguments);
    command
}

/// In a child: its package's folder.
fn package() -> PathBuf {
    env::var_os("DATADIR_PACKAGE_DIR").unwrap().into()
}
