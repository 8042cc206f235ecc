//! Golden files: expected output that is stored with the tests, and rewritten on request.
//!
//! Every call goes one way. `builder` takes it, `stored` finds the entry, and a file in `compare`
//! looks at the two. If they differ, `check` either fails with a message from `display`, or hands
//! the difference to `update` as a `Change`, which `update::rules` must allow.

// From the bottom up: each module uses only those before it.
pub(crate) mod options;

#[cfg(feature = "json")]
mod json;
mod patterns;
pub(crate) mod trees;

pub(crate) mod display;

pub(crate) mod checkout;

mod stored;

pub(crate) mod update;

mod check;

mod compare;

mod builder;
mod fixtures;
mod record;

pub use builder::Golden;
