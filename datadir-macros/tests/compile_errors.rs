//! Checks that each mistake produces one error, which points at the offending token and gives the
//! fix.
//!
//! This test is separate from the main test suite because trybuild recompiles all the
//! dev-dependencies of its package, and the main suite has many.

// Like the other tests that run `cargo`, this one runs only on Unix.
#[cfg(unix)]
#[test]
fn ui() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
