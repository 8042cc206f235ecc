//! Each mistake gives one error, on the offending token, with the fix.
//!
//! This stands apart from the test suite, because trybuild compiles every dev-dependency of its
//! package once more, and the suite has many.

// It runs `cargo`, and such tests run on Unix alone.
#[cfg(unix)]
#[test]
fn ui() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
