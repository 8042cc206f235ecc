//! The subcommands. Each subcommand's `run` returns `false` for exit status 1, which means that a
//! change is pending, a file is unused or a test failed.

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
        Command::Diff(args) => diff::run(workspace, args, cli.has_color_flag),
        Command::Accept(args) => accept::run(workspace, args),
        Command::Reject(args) => reject::run(workspace, args),
        Command::Unused(args) => unused::run(workspace, args),
        Command::Clean => clean::run(workspace),
    }
}
