//! The attribute, its options, and the life of one test.

#[cfg(unix)]
mod compile_errors;
#[cfg(unix)]
mod copy_links;
mod copy_modes;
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
