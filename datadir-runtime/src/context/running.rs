//! The test that this thread runs, and how errors reach it.

use std::sync::Arc;

use super::test::Test;
use crate::error::Result;
use crate::state::thread::RUNNING_TEST;

/// `None` in a test without the attribute, and on a thread that a test has spawned.
pub(crate) fn running_test() -> Option<Arc<Test>> {
    // It fails in the destructor of a user's own thread-local.
    RUNNING_TEST.try_with(|test| test.borrow().clone()).unwrap_or_default()
}

/// Every error leaves the library through here. The running test remembers it, and so can tell
/// later whether it was datadir's error that ended it.
pub(crate) fn hand_back<T>(result: Result<T>) -> Result<T> {
    if let Err(error) = &result {
        if let Some(test) = running_test() {
            test.remember(error);
        }
    }
    result
}

/// The value, or a panic at the user's line.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T>) -> T {
    match hand_back(result) {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
