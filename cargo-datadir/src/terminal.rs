//! Prints to the user. Results go to stdout, and everything else goes to stderr.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};

pub const SUCCESS: Style = AnsiColor::Green.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub const ERROR: Style = AnsiColor::Red.on_default().bold();
pub const NOTE: Style = AnsiColor::Cyan.on_default().bold();
pub const DIM: Style = Style::new().dimmed();

pub fn set_color(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => {}
        clap::ColorChoice::Always => ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => ColorChoice::Never.write_global(),
    }
}

/// Returns the value of `CARGO_TERM_COLOR` for a child process, unless color is set to `auto`.
pub fn chosen_color() -> Option<&'static str> {
    match ColorChoice::global() {
        ColorChoice::Auto => None,
        ColorChoice::Never => Some("never"),
        _ => Some("always"),
    }
}

pub fn stdout_has_color() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

pub fn is_interactive() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// Prints a horizontal line across the terminal.
pub fn print_rule() -> Result<()> {
    let width = crossterm::terminal::size().map_or(0, |(columns, _rows)| usize::from(columns));
    print(&format!("\n{DIM}{}{DIM:#}", "─".repeat(width)))
}

/// Prints to stdout. Styles in the text are removed if color is off.
pub fn print(text: &str) -> Result<()> {
    write_to(anstream::stdout().lock(), text)
}

/// Prints to stdout without removing escape sequences, which in a patch may be part of the data.
pub fn print_verbatim(text: &str) -> Result<()> {
    write_to(io::stdout().lock(), text)
}

fn write_to(mut stdout: impl Write, text: &str) -> Result<()> {
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        // It is not an error if the reader exits early, as `head` does.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("failed to write to stdout"),
    }
}

/// Prints a status line with a right-aligned verb, as Cargo does.
pub fn status(verb: &str, message: impl Display) {
    write_stderr(format!("{SUCCESS}{verb:>12}{SUCCESS:#} {message}\n"));
}

pub fn note(message: impl Display) {
    write_stderr(format!("{NOTE}note{NOTE:#}: {message}\n"));
}

pub fn help(message: impl Display) {
    write_stderr(format!("{NOTE}help{NOTE:#}: {message}\n"));
}

pub fn warn(message: impl Display) {
    write_stderr(format!("{WARNING}warning{WARNING:#}: {message}\n"));
}

pub fn error(message: impl Display) {
    write_stderr(format!("{ERROR}error{ERROR:#}: {message}\n"));
}

fn write_stderr(line: String) {
    // If stderr is closed, there is nowhere to report the error.
    let _ = anstream::stderr().write_all(line.as_bytes());
}

/// Formats a number and a noun, such as "1 file" or "2 files".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
