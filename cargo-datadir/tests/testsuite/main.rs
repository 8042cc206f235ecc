//! The commands, as a user runs them. All but `verdicts` and `released` have the real `cargo` build and
//! test a real crate.

mod already_stored;
mod clean;
mod diff;
mod members;
mod pending;
#[cfg(unix)]
mod prompt;
mod released;
mod review;
mod runner;
mod stale;
mod support;
mod unused;
mod verdicts;
