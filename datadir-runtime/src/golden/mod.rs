//! Golden files: expected output that is stored with the tests, and rewritten on request.
//!
//! Every call goes one way. `builder` takes it, `stored` finds the entry, and a file in `compare`
//! looks at the two. If they differ, `check` either fails with a message from `display`, or hands
//! the difference to `update` as a `Change`, which `update::rules` must allow.

// From the bottom up: each module uses only those before it.
mod options;

#[cfg(feature = "json")]
mod json;
mod patterns;
mod trees;

mod display;

mod checkout;

mod stored;

mod update;

mod check;

mod compare;

mod builder;
pub(crate) mod record;
#[cfg(feature = "__tool")]
pub(crate) mod review;

pub use builder::Golden;
