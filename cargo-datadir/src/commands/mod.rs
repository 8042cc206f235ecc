//! The subcommands. Each one's `run` returns `Ok(true)` for exit status 0, `Ok(false)` for 1, and
//! an error for 2.
//!
//! Status 1 means that a test failed, that `unused` left an unused file in place, or that `review`,
//! `accept` or `reject` left a change pending. `diff` and `clean` never return it.

mod accept;
mod clean;
mod diff;
mod reject;
mod review;
mod unused;

use std::process::ExitCode;

use anyhow::Result;

use crate::cli::{Cli, Command};
use crate::terminal;
use crate::workspace::Workspace;

pub fn run(cli: Cli) -> ExitCode {
    terminal::set_color(cli.color);
    match dispatch(&cli) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            terminal::error(format_args!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

fn dispatch(cli: &Cli) -> Result<bool> {
    let workspace = &Workspace::find(cli.manifest_path.as_deref())?;
    match &cli.command {
        Command::Review(args) => review::run(workspace, args),
        Command::Diff(args) => diff::run(workspace, args, cli.is_color_forced),
        Command::Accept(args) => accept::run(workspace, args),
        Command::Reject(args) => reject::run(workspace, args),
        Command::Unused(args) => unused::run(workspace, args),
        Command::Clean => clean::run(workspace),
    }
}
