//! Golden files and recordings for datadir: comparisons, updates and pending changes.
//!
//! This crate is internal to datadir and may change in any release. Depend on `datadir-runtime`
//! instead, which re-exports [`Golden`].
//!
//! The runtime describes a test with the types in [`test_info`]. An `assert_` method in
//! `assertions` then uses `stored` to find the golden file, and a function in `compare` to compare
//! it with the output. If they differ, `check` either fails with a message from `failure`, or
//! passes a `Change` to `update`. `cargo datadir` uses `review` to show and apply the pending
//! changes.
//!
//! In this crate, an *entry* is what a key refers to: a golden file, a golden tree or a recording.
//!
//! | To add | See |
//! |---|---|
//! | a kind of comparison | `compare/mod.rs` |
//! | an option | `options.rs` |
//! | a rule about what an update may write | `update/rules/mod.rs` |
//! | a warning about what an update writes | `update/warnings.rs` |

// The modules are in dependency order: each group uses only the groups before it.
mod engine;
mod inputs;

mod options;
pub mod test_info;

mod trees;

mod checkout;

mod stored;

mod update;

mod conflict_note;
mod mismatch;
#[cfg(feature = "review")]
pub mod review;

mod failure;

mod check;

mod compare;

mod builder;
mod record;

mod assertions;

#[cfg(feature = "json")]
mod json;
#[cfg(not(feature = "json"))]
mod without_json;

pub use builder::{Golden, golden_for_case, golden_for_key};
pub use inputs::Inputs;
pub use record::replay_or_record;
pub use update::discard_attempt;
