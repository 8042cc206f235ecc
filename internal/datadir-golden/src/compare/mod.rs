//! Implements the `assert_` methods, with one function for each, except that `assert_json` is in
//! `json/compare.rs`. Each function reports its result by calling `Check::passes` or
//! `Check::differs`.
//!
//! To add a kind of comparison, follow these steps. `text.rs` is a short example.
//!
//! 1. Add a variant to `options::Assertion`, and list it in `CompareOptions::validate` next to each
//!    option that it supports.
//! 2. Put its logic in `engine/`, as pure functions with unit tests.
//! 3. Add a file here that reads the golden file and calls the engine. Its `Mismatch` says how to
//!    describe the difference, and what to store. Updates and reviews then need no more code.
//! 4. Add the public method to `assertions.rs`, and a row to `docs/golden.md`. Both say which
//!    options it supports.
//! 5. Add a variant to the list of methods in `tests/testsuite/golden/comparison.rs`. The tests of
//!    options, updates and warnings then cover it too.

pub mod bytes;
pub mod closure;
pub mod files;
pub mod patterns;
pub mod stored_text;
pub mod text;
