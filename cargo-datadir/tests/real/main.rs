//! The commands on real crates, which the real `cargo` builds and tests.

mod clean;
#[cfg(unix)]
mod prompt;
mod review;
#[path = "../support/mod.rs"]
mod support;
mod unused;
