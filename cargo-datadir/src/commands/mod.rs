//! The four commands. Each returns whether all is well: nothing unused, pending or failed.

mod accept;
mod changes;
mod clean;
mod readers;
mod report;
mod review;
mod unused;

use std::process::ExitCode;

use crate::cli::{Cli, Command};
use crate::terminal;
use crate::workspace::Workspace;

pub fn run(cli: Cli) -> ExitCode {
    terminal::set_color(cli.color);
    let result =
        Workspace::find(cli.manifest_path.as_deref()).and_then(|workspace| match &cli.command {
            Command::Unused(options) => unused::run(&workspace, options),
            Command::Review(run) => review::run(&workspace, run),
            Command::Accept { paths } => accept::run(&workspace, paths),
            Command::Clean => clean::run(&workspace),
        });
    match result {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            terminal::error(format_args!("{error:#}"));
            ExitCode::from(2)
        }
    }
}
