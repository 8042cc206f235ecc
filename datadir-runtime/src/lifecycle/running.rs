//! The state of a `#[datadir]` function between its start and its end.
//!
//! This is separate from `Test` for two reasons. A fixture may outlive the test that created it, as
//! in a `static`. And a helper that calls `data_dir!()` creates another `Test` within the same
//! function.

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

/// A `#[datadir]` function that has started and not yet ended.
pub(crate) struct RunningTest {
    pub expectation: Expectation,
    /// The cases of the function, if it has the `each` option.
    pub cases: Option<&'static Cases>,
    pub(super) observers: Arc<Observers>,
    /// The errors that datadir has returned to this test or panicked with. They are recorded to
    /// tell them apart from the expected failure, and so only if the test is expected to fail.
    errors: Mutex<Vec<Error>>,
    /// The first datadir error that one of the test's spawned threads panicked with. The test's own
    /// panic might not quote it, as with `join().unwrap()`.
    pub(super) error_of_thread: OnceLock<Error>,
    must_fail: AtomicBool,
}

/// Returns the `#[datadir]` test that this thread is running. There is none on a spawned thread.
pub(crate) fn running_test() -> Option<Arc<RunningTest>> {
    // `with` could panic if this is called from the destructor of a user's thread-local.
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

    /// Prints `reason` and makes the test fail when it ends, even under `#[should_panic]` or
    /// `xfail`.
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

    /// Returns the datadir error that is quoted in `text`, which is a panic message or a returned
    /// `Err`.
    pub(super) fn error_quoted_in(&self, text: &str) -> Option<Error> {
        let is_in_text = |error: &&Error| {
            // Only the first line is compared, because other crates indent the rest. `Debug` may
            // also have escaped its quotes.
            let first_line = error.message().text().lines().next().unwrap_or_default();
            let escaped = format!("{first_line:?}");
            text.contains(first_line) || text.contains(&escaped[1..escaped.len() - 1])
        };
        sync::lock(&self.errors).iter().rfind(is_in_text).cloned()
    }

    /// Fails an `xfail` case if it stopped because of a setup error, such as a missing input. Such
    /// a case never reaches the code under test, so it would keep failing after the bug is fixed.
    pub(super) fn check_known_failure(&self, error: &Error) {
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
/// A spawned thread could belong to any test, so its errors are recorded for every running test
/// that is expected to fail. That is harmless, because an error only counts against a test whose
/// own failure quotes it.
pub(crate) fn record_error(error: &Error) {
    let record = |test: &RunningTest| sync::lock(&test.errors).push(error.clone());
    match running_test() {
        Some(test) if test.expects_failure() => record(&test),
        Some(_) => {}
        None => {
            for test in sync::lock(&EXPECTING_FAILURE).iter().filter_map(Weak::upgrade) {
                record(&test);
            }
        }
    }
}

/// Returns the value, or panics at the user's line with the error's message.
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
        running.check_known_failure(error);
        if running_test().is_none() {
            running.error_of_thread.get_or_init(|| error.clone());
        }
    }
    panic!("{error}")
}
