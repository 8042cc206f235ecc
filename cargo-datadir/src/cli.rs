//! Command-line arguments.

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

/// Review changes to golden files, and find test data that no test uses
#[derive(Parser)]
#[command(bin_name = "cargo datadir", version, styles = STYLES, after_help = "\
Examples:
  cargo datadir review      Run the tests, and accept or reject each change
  cargo datadir unused      Run the tests, and list the data files that no test uses

The exit status is 1 if a change is still pending, a file is unused, or a test failed.
It is 2 if an error occurred.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Path to Cargo.toml
    #[arg(long, global = true, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
    /// When to use color
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(env = "CARGO_TERM_COLOR", hide_env = true)]
    pub color: ColorChoice,
    /// Whether `--color always` was passed. An environment variable does not count.
    #[arg(skip)]
    pub is_color_forced: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the tests, and ask about each change to a golden file before storing it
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
    /// Store the pending changes from the last review
    #[command(after_help = "\
Examples:
  cargo datadir accept
  cargo datadir accept tests/cli/greets")]
    Accept(AcceptArgs),
    /// Discard the pending changes from the last review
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
    /// Remove the workspace's old temporary directories, cache and pending changes
    #[command(after_help = "\
Examples:
  cargo datadir clean --manifest-path app/Cargo.toml")]
    Clean,
}

#[derive(Args)]
pub struct ReviewArgs {
    /// Review the pending changes without running the tests
    #[arg(long, conflicts_with_all = RunArgs::IDS)]
    pub pending: bool,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
pub struct AcceptArgs {
    /// Also store stale changes, whose source code or inputs have changed since the review
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub selection: PathArgs,
}

#[derive(Args)]
pub struct PathArgs {
    /// Select only the changes at or below these paths
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub struct UnusedArgs {
    /// Do not run the tests; read the journals in DIR, written by a run with DATADIR_JOURNAL set
    #[arg(long, value_name = "DIR", conflicts_with_all = RunArgs::IDS)]
    pub from: Vec<PathBuf>,
    /// Delete the unused files that are committed to Git and unmodified
    #[arg(long)]
    pub delete: bool,
    /// Print the unused and unknown files as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub run: RunArgs,
}

/// Options that control how the tests are run.
#[derive(Args)]
pub struct RunArgs {
    /// Run the tests with `cargo nextest run` instead of `cargo test`
    #[arg(long)]
    pub nextest: bool,
    /// Package to run the tests of
    #[arg(short, long, value_name = "SPEC")]
    package: Vec<String>,
    /// Test all packages in the workspace (the default)
    #[arg(long)]
    workspace: bool,
    /// Features to enable, separated by spaces or commas
    #[arg(short = 'F', long)]
    features: Vec<String>,
    /// Enable all features
    #[arg(long)]
    all_features: bool,
    /// Do not enable the `default` feature
    #[arg(long)]
    no_default_features: bool,
    /// Build the tests in release mode, with optimizations
    #[arg(short, long)]
    release: bool,
    /// Arguments to pass to `cargo test` or `cargo nextest run`
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

impl RunArgs {
    /// The IDs of all these options. They conflict with `--pending` and `--from`, which do not run
    /// the tests.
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

    /// Returns the options as arguments for the test runner.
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
    // Cargo passes the subcommand's name first. It is absent if the binary is run directly.
    if arguments.get(1).is_some_and(|first| first == "datadir") {
        arguments.remove(1);
    }
    let matches = Cli::command().get_matches_from(arguments);
    let mut cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let has_color_flag = matches.value_source("color") == Some(ValueSource::CommandLine);
    cli.is_color_forced = has_color_flag && cli.color == ColorChoice::Always;
    cli
}
