//! Golden files: expected output that is stored with the tests, and rewritten on request.
//!
//! Every call goes one way. `builder` takes it, `stored` finds the entry, and a file in `compare`
//! looks at the two, with the help of `engine`. If they differ, `check` either fails with a message
//! from `failure`, or hands a `Change` to `update`.
//!
//! | to add | see |
//! |---|---|
//! | a kind of comparison | `compare/mod.rs` |
//! | an option | `options.rs` |
//! | a rule on what an update may write | `update/rules/mod.rs` |
//! | a warning on what it writes | `update/warnings.rs` |

// From the bottom up: each module uses only those before it.
pub(crate) mod engine;

pub(crate) mod options;

pub(crate) mod trees;

pub(crate) mod checkout;

mod stored;

pub(crate) mod update;

mod mismatch;

mod failure;

mod check;

mod compare;

mod builder;
mod record;

#[cfg(feature = "json")]
mod json;
mod methods;

pub use builder::Golden;
