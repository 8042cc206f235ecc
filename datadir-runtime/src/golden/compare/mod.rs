//! One function for each `assert_` method. Each ends in `Check::passes` or `Check::differs`.
//!
//! A new kind of comparison takes five steps, and `text.rs` is a short model:
//!
//! 1. A variant of `options::Call`, listed beside each option that it uses.
//! 2. Its logic in `engine/`, as pure functions with unit tests.
//! 3. A file here, which reads the stored entry and asks the engine. Its `Mismatch` says how to
//!    describe the difference, and what to store. Updates, reviews, rules and warnings follow from that.
//! 4. The public method in `builder.rs`, and a row in `docs/golden.md`. Both say, for each option,
//!    which methods use it.
//! 5. A variant of the tests' own `Call`, in `tests/testsuite/golden/comparison.rs`. The tests of
//!    options, updates and warnings then try it too.

pub mod bytes;
pub mod closure;
pub mod conflicts;
pub mod files;
pub mod patterns;
pub mod stored_text;
pub mod text;
