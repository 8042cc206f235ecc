//! `cargo datadir` finds test data that no test uses, and reviews changes to golden files.

mod cli;
mod commands;
mod config;
mod git;
mod interrupt;
mod journal;
mod runner;
mod source;
mod state;
mod terminal;
mod verdict;
mod workspace;

fn main() -> std::process::ExitCode {
    commands::run(cli::parse())
}
