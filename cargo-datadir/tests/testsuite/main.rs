//! Tests that run the command as a user does. Except in `verdicts` and `released`, they build and
//! test a real crate with Cargo.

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
