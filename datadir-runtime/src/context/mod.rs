//! One invocation of a test: what its fixtures share, and how it ends.

mod cases;
mod copies;
mod expectation;
mod folder;
mod inputs;
mod invocation;
mod returned;
mod running;
mod test;
mod test_context;
mod watch;

pub(crate) use cases::{CaseFile, Cases};
pub(crate) use expectation::Expectation;
pub(crate) use folder::InTheWay;
pub(crate) use inputs::is_lfs_pointer;
pub use invocation::Invocation;
pub(crate) use invocation::catch_unwind_async;
pub use returned::Judge;
pub(crate) use running::{Role, RunningTest, hand_back, or_panic};
pub(crate) use test::Test;
pub use test_context::TestContext;
