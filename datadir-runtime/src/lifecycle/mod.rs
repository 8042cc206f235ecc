//! The state of a test while it runs, and the way in which it ends.
//!
//! | Type | Purpose | Lifetime |
//! |---|---|---|
//! | `Invocation` | The guard that sees how the function ends. | The function call. |
//! | `RunningTest` | What the outcome depends on: the expected failure and datadir's own errors. | The function call. |
//! | `Test` | What the fixtures use: the search order, the temporary directory and the copies. | Until its last fixture is dropped. |
//!
//! The attribute creates one of each. The macros such as `data_dir!()` only create a `Test`.

mod cases;
mod copies;
mod expectation;
mod invocation;
mod return_value;
mod running;
mod test_dir;
mod test_state;

pub(crate) use cases::{CaseFile, Cases};
pub(crate) use expectation::{Expectation, Xfail};
pub use invocation::Invocation;
pub(crate) use invocation::catch_unwind_async;
pub use return_value::ReturnValue;
pub(crate) use running::{RunningTest, or_panic, record_error};
pub(crate) use test_dir::OnObstacle;
pub(crate) use test_state::Test;
