//! The command line.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use anstyle::AnsiColor;
use clap::builder::Styles;
use clap::{Args, ColorChoice, Parser, Subcommand};

const STYLES: Styles = Styles::styled()
    .header(AnsiColor::Green.on_default().bold())
    .usage(AnsiColor::Green.on_default().bold())
    .literal(AnsiColor::Cyan.on_default().bold())
    .placeholder(AnsiColor::Cyan.on_default());

/// Finds test data that no test uses, and reviews changes to golden files
#[derive(Parser)]
#[command(bin_name = "cargo datadir", version, styles = STYLES, after_help = "\
Examples:
  cargo datadir unused      Run the tests, and list the data that none uses
  cargo datadir review      Run the tests, and accept or reject each change

The exit status is 1 if a file is unused, a change is pending or left out, or a test failed.
It is 2 on an error.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Path to Cargo.toml
    #[arg(long, global = true, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(env = "CARGO_TERM_COLOR", hide_env = true)]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the data files that no test uses
    #[command(after_help = "\
Examples:
  cargo datadir unused -- --all-features
  cargo datadir unused --delete
  cargo datadir unused --from journals/linux --from journals/windows --json")]
    Unused(Unused),
    /// Run the tests, and show each change to a golden file before it is stored
    #[command(after_help = "\
Examples:
  cargo datadir review
  cargo datadir review --nextest -- --test cli")]
    Review(Run),
    /// Store the changes that a review left pending
    #[command(after_help = "\
Examples:
  cargo datadir accept
  cargo datadir accept tests/cli/greets")]
    Accept {
        /// Only the changes at or below these paths
        #[arg(value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Remove this workspace's finished runs, its cache and its pending changes
    #[command(after_help = "\
Examples:
  cargo datadir clean --manifest-path app/Cargo.toml")]
    Clean,
}

#[derive(Args)]
pub struct Unused {
    /// Run no tests: read the journals that earlier runs left in DIR, by DATADIR_JOURNAL
    #[arg(long, value_name = "DIR", conflicts_with_all = ["nextest", "arguments"])]
    pub from: Vec<PathBuf>,
    /// Remove the unused files that Git tracks and that are unmodified
    #[arg(long)]
    pub delete: bool,
    /// Print the unused and unknown files as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub run: Run,
}

/// How to run the tests.
#[derive(Args)]
pub struct Run {
    /// Use `cargo nextest run` in place of `cargo test`
    #[arg(long)]
    pub nextest: bool,
    /// Passed on to the test runner
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

pub fn parse() -> Cli {
    let mut arguments: Vec<OsString> = env::args_os().collect();
    // Cargo passes the subcommand's name. Someone who starts the program itself does not.
    if arguments.get(1).is_some_and(|first| first == "datadir") {
        arguments.remove(1);
    }
    Cli::parse_from(arguments)
}
