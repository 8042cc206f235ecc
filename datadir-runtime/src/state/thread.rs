//! What a thread is in the middle of.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use crate::lifecycle::RunningTest;

thread_local! {
    /// The test with the attribute that this thread runs.
    pub(crate) static RUNNING_TEST: RefCell<Option<Arc<RunningTest>>> = const { RefCell::new(None) };

    /// The lock files that this thread holds while it calls the user's code. To wait for one of
    /// them again would never end.
    pub(crate) static HELD_LOCKS: RefCell<Vec<PathBuf>> = const { RefCell::new(Vec::new()) };
}
