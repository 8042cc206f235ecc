//! One invocation of a test: what its fixtures share, and how it ends.
//!
//! | type | is | lasts |
//! |---|---|---|
//! | `Invocation` | the guard that the attribute declares, which sees how the function ends | for the function |
//! | `RunningTest` | what the outcome depends on: the failure that is expected, warnings, watched inputs | for the function |
//! | `Test` | what fixtures work with: the search order, the folder, the copies | until its last fixture is dropped |
//! | `TestContext` | the public handle to a `Test` | for a call of `Fixture::setup` |
//!
//! The attribute makes one of each. `data_dir!()` and its siblings make only the last two.

mod cases;
mod copies;
mod expectation;
mod invocation;
mod return_value;
mod running;
mod test;
mod test_dir;

pub(crate) use cases::{CaseFile, Cases};
pub(crate) use expectation::{Expectation, Xfail};
pub use invocation::Invocation;
pub(crate) use invocation::catch_unwind_async;
pub use return_value::ReturnValue;
pub(crate) use running::{RunningTest, or_panic, record_error};
pub(crate) use test::Test;
pub(crate) use test_dir::OnObstacle;
