//! Checks that the examples in the README and in `docs/` work as the pages describe.

mod pages;
mod tour;

// These tests run Cargo, and the pages show Unix commands and paths.
#[cfg(unix)]
mod build_script;
#[cfg(unix)]
mod excerpt;
#[cfg(unix)]
mod markdown;
#[cfg(unix)]
mod quoted_output;
#[cfg(unix)]
mod tutorial;
