//! The running test: what belongs to a function with the attribute, from its start to its end.
//!
//! This is apart from `Test`, because a fixture may outlive the test that made it, as in a `static`,
//! and a helper's `data_dir!()` makes a fixture of its own within a test.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use datadir_fs::error::{Error, Result};
use datadir_fs::{report, sync};

use super::cases::Cases;
use super::expectation::Expectation;
use crate::observers::Observers;

thread_local! {
    static RUNNING_TEST: RefCell<Option<Arc<RunningTest>>> = const { RefCell::new(None) };
}

/// The running tests that are expected to fail.
static EXPECTING_FAILURE: Mutex<Vec<Weak<RunningTest>>> = Mutex::new(Vec::new());

pub(crate) struct RunningTest {
    pub expectation: Expectation,
    /// The cases of the function, under `each`.
    pub cases: Option<&'static Cases>,
    pub(super) observers: Arc<Observers>,
    /// The errors that it was handed, if it is meant to fail: none of them may pass for that failure.
    errors: Mutex<Vec<Error>>,
    /// The error that a thread of its own panicked with. The test's own panic need not quote it.
    pub(super) error_of_thread: OnceLock<Error>,
    must_fail: AtomicBool,
}

/// `None` in a test without the attribute, and on a thread that a test has spawned.
pub(crate) fn running_test() -> Option<Arc<RunningTest>> {
    // It fails in the destructor of a user's own thread-local.
    RUNNING_TEST.try_with(|test| test.borrow().clone()).unwrap_or_default()
}

/// Sets the test that this thread is running, and returns the previous one.
pub(super) fn replace_running_test(test: Option<Arc<RunningTest>>) -> Option<Arc<RunningTest>> {
    RUNNING_TEST.replace(test)
}

impl RunningTest {
    pub(super) fn new(
        expectation: Expectation,
        cases: Option<&'static Cases>,
        observers: Arc<Observers>,
    ) -> Arc<Self> {
        let test = Arc::new(Self {
            expectation,
            cases,
            observers,
            errors: Mutex::default(),
            error_of_thread: OnceLock::new(),
            must_fail: AtomicBool::new(false),
        });
        if test.expects_failure() {
            let mut tests = sync::lock(&EXPECTING_FAILURE);
            tests.retain(|other| other.strong_count() > 0);
            tests.push(Arc::downgrade(&test));
        }
        test
    }

    /// Makes the test fail at its end, even if it expects to panic or is a known failure.
    pub(super) fn fail(&self, reason: &str) {
        report::in_test_output(reason);
        self.must_fail.store(true, Ordering::Relaxed);
    }

    pub fn must_fail(&self) -> bool {
        self.must_fail.load(Ordering::Relaxed)
    }

    fn expects_failure(&self) -> bool {
        self.expectation.panic.is_some() || self.expectation.is_known_failure()
    }

    /// The library's own error that the text of a panic or of a returned `Err` holds.
    pub(super) fn error_in(&self, text: &str) -> Option<Error> {
        let is_in_text = |error: &&Error| {
            // Others indent the later lines, and the `Debug` of a string escapes its quotes.
            let first_line = error.message().text().lines().next().unwrap_or_default();
            let escaped = format!("{first_line:?}");
            text.contains(first_line) || text.contains(&escaped[1..escaped.len() - 1])
        };
        sync::lock(&self.errors).iter().rfind(is_in_text).cloned()
    }

    /// A case that cannot even reach the code under test would hide that its bug is mended.
    pub(super) fn stopped_by(&self, error: &Error) {
        if self.expectation.is_known_failure() && error.is_setup_error() && !self.must_fail() {
            self.fail(&format!(
                "this is not the known failure: an input of the case is missing, or the test uses \
                 datadir incorrectly\n\
                 {error}"
            ));
        }
    }
}

/// Records an error for the test that may fail with it.
///
/// A spawned thread could belong to any test, so its errors are recorded for all of them. That is
/// harmless, because an error only counts against a test whose own failure quotes it.
pub(crate) fn record_error(error: &Error) {
    let tests = match running_test() {
        Some(test) => vec![test],
        None => sync::lock(&EXPECTING_FAILURE).iter().filter_map(Weak::upgrade).collect(),
    };
    for test in tests.iter().filter(|test| test.expects_failure()) {
        sync::lock(&test.errors).push(error.clone());
    }
}

/// The value, or a panic at the user's line.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic_with(&error, running_test()),
    }
}

#[track_caller]
pub(super) fn panic_with(error: &Error, running: Option<Arc<RunningTest>>) -> ! {
    record_error(error);
    if let Some(running) = running {
        running.stopped_by(error);
        if running_test().is_none() {
            running.error_of_thread.get_or_init(|| error.clone());
        }
    }
    panic!("{error}")
}
