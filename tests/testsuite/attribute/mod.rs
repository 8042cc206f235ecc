//! Tests for the `#[datadir]` attribute, its options, and the lifecycle of a test.

#[cfg(unix)]
mod compile_errors;
mod copy_modes;
#[cfg(unix)]
mod copy_symlinks;
mod each;
mod failure_notes;
mod known_failures;
#[cfg(unix)]
mod lints;
#[cfg(unix)]
mod optional;
mod outcomes;
mod should_panic;
mod signatures;
mod stacking;
#[cfg(unix)]
mod suites;
mod syntax;
mod tmp_path;
mod warnings;
