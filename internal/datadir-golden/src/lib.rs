//! Golden files and recordings for datadir: comparing, updating and pending changes.
//!
//! This crate is internal to datadir and may change in any release. Depend on `datadir-runtime`
//! instead, which re-exports [`Golden`].
//!
//! The runtime describes a test with the types in [`test`](mod@test). A call of an `assert_` method in `builder`
//! then uses `stored` to find the golden file, and a function in `compare` to compare it with the
//! output. If they differ, `check` either fails with a message from `failure`, or passes a `Change`
//! to `update`. `cargo datadir` uses `review` to show and apply the changes that are pending.
//!
//! | To add | See |
//! |---|---|
//! | a kind of comparison | `compare/mod.rs` |
//! | an option | `options.rs` |
//! | a rule about what an update may write | `update/rules/mod.rs` |
//! | a warning about what it writes | `update/warnings.rs` |

// From the bottom up: each group of modules uses only the groups before it.
mod engine;
mod inputs;

mod options;
#[allow(missing_docs, reason = "internal items are documented where their name is not enough")]
pub mod test;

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

#[cfg(feature = "json")]
mod json;
#[cfg(not(feature = "json"))]
mod without_json;

pub use builder::{Golden, golden_for_case, golden_for_key};
pub use inputs::Inputs;
pub use record::replay_or_record;
