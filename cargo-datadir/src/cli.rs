//! The command line.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use anstyle::AnsiColor;
use clap::builder::Styles;
use clap::parser::ValueSource;
use clap::{Args, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};

const STYLES: Styles = Styles::styled()
    .header(AnsiColor::Green.on_default().bold())
    .usage(AnsiColor::Green.on_default().bold())
    .literal(AnsiColor::Cyan.on_default().bold())
    .placeholder(AnsiColor::Cyan.on_default());

/// Reviews changes to golden files, and finds test data that no test uses
#[derive(Parser)]
#[command(bin_name = "cargo datadir", version, styles = STYLES, after_help = "\
Examples:
  cargo datadir review      Run the tests, and accept or reject each change
  cargo datadir unused      Run the tests, and list the data that none uses

The exit status is 1 if a change is pending or left out, a file is unused, or a test failed.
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
    /// Whether `--color` itself was given, and not a variable.
    #[arg(skip)]
    pub has_color_flag: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the tests, and show each change to a golden file before it is stored
    #[command(after_help = "\
Examples:
  cargo datadir review
  cargo datadir review --pending
  cargo datadir review --nextest -p parser -- --test cli")]
    Review(ReviewArgs),
    /// Print the pending changes as a unified diff
    #[command(after_help = "\
Examples:
  cargo datadir diff
  cargo datadir diff tests/cli > changes.patch")]
    Diff(PathArgs),
    /// Store the changes that a review left pending
    #[command(after_help = "\
Examples:
  cargo datadir accept
  cargo datadir accept tests/cli/greets")]
    Accept(AcceptArgs),
    /// Drop the changes that a review left pending
    #[command(after_help = "\
Examples:
  cargo datadir reject
  cargo datadir reject tests/cli/greets")]
    Reject(PathArgs),
    /// List the data files that no test uses
    #[command(after_help = "\
Examples:
  cargo datadir unused --all-features
  cargo datadir unused --delete
  cargo datadir unused --from journals/linux --from journals/windows --json")]
    Unused(UnusedArgs),
    /// Remove this workspace's finished runs, its cache and its pending changes
    #[command(after_help = "\
Examples:
  cargo datadir clean --manifest-path app/Cargo.toml")]
    Clean,
}

#[derive(Args)]
pub struct ReviewArgs {
    /// Run no tests: go through the changes that are pending
    #[arg(long, conflicts_with_all = RunArgs::IDS)]
    pub pending: bool,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
pub struct AcceptArgs {
    /// Also store changes whose code or inputs differ from what they were at the review
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub selection: PathArgs,
}

#[derive(Args)]
pub struct PathArgs {
    /// Only the changes at or below these paths
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub struct UnusedArgs {
    /// Run no tests: read the journals that earlier runs left in DIR, by DATADIR_JOURNAL
    #[arg(long, value_name = "DIR", conflicts_with_all = RunArgs::IDS)]
    pub from: Vec<PathBuf>,
    /// Remove the unused files that Git tracks and that are unmodified
    #[arg(long)]
    pub delete: bool,
    /// Print the unused and unknown files as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub run: RunArgs,
}

/// How to run the tests.
#[derive(Args)]
pub struct RunArgs {
    /// Use `cargo nextest run` in place of `cargo test`
    #[arg(long)]
    pub nextest: bool,
    /// Test this package
    #[arg(short, long, value_name = "SPEC")]
    package: Vec<String>,
    /// Test all packages, which is the default
    #[arg(long)]
    workspace: bool,
    /// Turn on these features, separated by spaces or commas
    #[arg(short = 'F', long)]
    features: Vec<String>,
    /// Turn on all features
    #[arg(long)]
    all_features: bool,
    /// Leave off the feature `default`
    #[arg(long)]
    no_default_features: bool,
    /// Build with optimisations
    #[arg(short, long)]
    release: bool,
    /// Passed on to the test runner
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

impl RunArgs {
    /// Of all its options, none of which fits a command that runs no tests.
    const IDS: [&str; 8] = [
        "nextest",
        "package",
        "workspace",
        "features",
        "all_features",
        "no_default_features",
        "release",
        "arguments",
    ];

    /// As the test runner takes them.
    pub fn for_runner(&self) -> Vec<OsString> {
        let mut arguments = Vec::new();
        for (option, values) in [("--package", &self.package), ("--features", &self.features)] {
            for value in values {
                arguments.extend([option.into(), value.into()]);
            }
        }
        for (flag, is_given) in [
            ("--workspace", self.workspace),
            ("--all-features", self.all_features),
            ("--no-default-features", self.no_default_features),
            ("--release", self.release),
        ] {
            if is_given {
                arguments.push(flag.into());
            }
        }
        arguments.extend_from_slice(&self.arguments);
        arguments
    }
}

pub fn parse() -> Cli {
    let mut arguments: Vec<OsString> = env::args_os().collect();
    // Cargo passes the subcommand's name. Someone who starts the program itself does not.
    if arguments.get(1).is_some_and(|first| first == "datadir") {
        arguments.remove(1);
    }
    let matches = Cli::command().get_matches_from(arguments);
    let mut cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    cli.has_color_flag = matches.value_source("color") == Some(ValueSource::CommandLine);
    cli
}
