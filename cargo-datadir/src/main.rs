//! `cargo datadir` reviews changes to golden files, and finds test data that no test uses.

mod cargo_config;
mod cli;
mod commands;
mod diff;
mod git;
mod interrupt;
mod journal;
mod keyboard;
mod pending;
mod prompt;
mod runner;
mod source;
mod state_dir;
mod terminal;
mod verdict;
mod workspace;

fn main() -> std::process::ExitCode {
    commands::run(cli::parse())
}
