//! Observes a test function from its start to its end, to determine whether the test passes.
//!
//! `thread::panicking()` is not enough for that, because a test can also fail by returning an
//! error, and can pass by panicking.

use std::any::Any;
use std::future::{Future, poll_fn};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::thread;

use datadir_fs::error::{Error, Result};
use datadir_fs::warning::Warning;
use datadir_fs::{message, report, sync};

use super::cases::CaseFile;
use super::expectation::{Expectation, panic_message};
use super::return_value::Outcome;
use super::running::{RunningTest, or_panic, replace_running_test};
use super::test_state::Test;
use crate::config::TestConfig;
use crate::config::call_site::TestFunction;
use crate::observers::{Ending, Event, Observers, Origin};

/// The guard that the attribute creates at the start of a test function.
///
/// It is declared before the fixtures, so it is dropped after their teardown. It is a single
/// pointer, to minimize the code that is generated for each test.
pub struct Invocation(Box<State>);

struct State {
    test: Arc<Test>,
    running: Arc<RunningTest>,
    /// The test that was running on this thread before, which is restored at the end.
    outer: Option<Arc<RunningTest>>,
    /// How the function ended. This is only set if the body runs through `catch`. Otherwise, `Drop`
    /// can tell from `thread::panicking()`.
    exit: Mutex<Option<FunctionExit>>,
}

/// The way in which the test function ended.
#[derive(Clone, Copy, PartialEq)]
enum FunctionExit {
    Success,
    Failure,
    /// It panicked in the way that `#[should_panic]` expects.
    ExpectedPanic,
    /// It returned a value of an unknown type, or it is a future that has not completed.
    Unknown,
}

type Payload = Box<dyn Any + Send>;

/// The panic message for a test whose failure has already been explained in its output.
const SEE_ABOVE: &str = "datadir failed this test; see the error above";

impl Invocation {
    /// Starts a test that does not have the `each` option.
    #[track_caller]
    pub fn start(function: &'static TestFunction) -> Self {
        or_panic(Self::of_function(function))
    }

    /// Starts a test that may have `#[should_panic]`. If such a test cannot start, this prints the
    /// error and returns `None`, because a panic would make the test pass.
    #[track_caller]
    pub fn try_start(function: &'static TestFunction) -> Option<Self> {
        match Self::of_function(function) {
            Err(error) if Expectation::of(function).panic.is_some() => {
                report::in_test_output(&error.to_string());
                None
            }
            started => Some(or_panic(started)),
        }
    }

    fn of_function(function: &'static TestFunction) -> Result<Self> {
        Self::new(TestConfig::of(&function.site)?, function.name, Expectation::of(function), None)
    }

    pub(crate) fn new(
        config: &'static TestConfig,
        function: &'static str,
        expectation: Expectation,
        case: Option<CaseFile>,
    ) -> Result<Self> {
        let case_path = case.as_ref().map(|case| case.path.as_path());
        let observers = Observers::start(config, Origin::Attribute, function, case_path)?;
        let running =
            RunningTest::new(expectation, case.as_ref().map(|case| case.cases), observers);
        let test = Arc::new(Test::for_attribute(config, function, case, &running)?);
        let outer = replace_running_test(Some(Arc::clone(&running)));
        Ok(Self(Box::new(State { test, running, outer, exit: Mutex::new(None) })))
    }

    pub(crate) fn test(&self) -> Arc<Test> {
        Arc::clone(&self.0.test)
    }

    pub(crate) fn running(&self) -> Arc<RunningTest> {
        Arc::clone(&self.0.running)
    }

    /// Runs the function's body, and catches a panic so that it can be examined.
    pub fn catch<T>(&self, body: impl FnOnce() -> T) -> thread::Result<T> {
        panic::catch_unwind(AssertUnwindSafe(body))
    }

    /// Like [`catch`](Self::catch), for an async body.
    pub fn catch_async<F: Future>(
        &self,
        body: F,
    ) -> impl Future<Output = thread::Result<F::Output>> {
        self.record(FunctionExit::Unknown);
        catch_unwind_async(body)
    }

    /// Records the result of a body that returns `()`, and then returns or panics as the body did.
    /// A panic is suppressed if it would pass a test that datadir must fail.
    pub fn conclude(&self, result: thread::Result<()>) {
        match result {
            Ok(()) => self.record(FunctionExit::Success),
            Err(payload) => {
                let payload = self.classify_panic(payload);
                // A test that accepts any panic can only be made to fail by returning normally.
                let accepts_any_panic = self.expectation().panic == Some("");
                if !(accepts_any_panic && self.0.running.must_fail()) {
                    panic::resume_unwind(payload);
                }
            }
        }
    }

    /// Like [`conclude`](Self::conclude), for a body that returns a value.
    pub fn conclude_with<T>(&self, result: thread::Result<T>, outcome_of: fn(&T) -> Outcome) -> T {
        match result {
            Ok(value) => {
                self.classify_value(&outcome_of(&value));
                value
            }
            Err(payload) => panic::resume_unwind(self.classify_panic(payload)),
        }
    }

    fn classify_value(&self, outcome: &Outcome) {
        self.record(match outcome {
            Outcome::Success => FunctionExit::Success,
            Outcome::Unknown => FunctionExit::Unknown,
            Outcome::Failure { error } => {
                if let Some(own_error) = self.0.running.error_quoted_in(error) {
                    self.0.running.check_known_failure(&own_error);
                }
                FunctionExit::Failure
            }
        });
    }

    /// Records whether a panic passes or fails the test, and returns the payload to resume it with.
    fn classify_panic(&self, payload: Payload) -> Payload {
        let running = &self.0.running;
        let is_expected = self.expectation().allows(&*payload);
        let text = panic_message(&*payload);
        if let Some(own_error) = running.error_quoted_in(text) {
            running.check_known_failure(&own_error);
            if is_expected {
                self.check_expected_panic(&own_error, text);
            }
        } else if let Some(own_error) = running.error_of_thread.get() {
            if self.expectation().panic == Some("") {
                self.check_expected_panic(own_error, text);
            }
        }
        self.finish_body();
        if is_expected && running.must_fail() {
            self.record(FunctionExit::Failure);
            return self.unexpected_payload();
        }
        self.record(if is_expected { FunctionExit::ExpectedPanic } else { FunctionExit::Failure });
        payload
    }

    /// Returns a payload that lacks the text that `#[should_panic]` expects, so that the test
    /// fails.
    fn unexpected_payload(&self) -> Payload {
        let contains_expected_text = self.expectation().allows(&SEE_ABOVE);
        Box::new(if contains_expected_text { "" } else { SEE_ABOVE })
    }

    /// Handles a panic that `#[should_panic]` would accept, but that comes from one of datadir's
    /// own errors. That is usually an accident, such as a missing file.
    fn check_expected_panic(&self, error: &Error, panic_text: &str) {
        let expected = self.expectation().panic.unwrap_or_default();
        if expected.is_empty() && error.is_not_found() {
            let first_line = error.message().text().lines().next().unwrap_or_default();
            let text = message!(
                "the test passes only because of a missing file ({first_line}); add `expected = \
                 \"...\"` to `#[should_panic]`"
            );
            self.0.test.warn(Warning::PanicOnMiss, text);
        } else if !expected.is_empty()
            && !error.message().appears_outside_names(panic_text, expected)
        {
            self.0.running.fail(&format!(
                "this is not the panic that the test expects: {expected:?} only appears as part \
                 of a path or a name in datadir's error"
            ));
        }
    }

    fn finish_body(&self) {
        // Reporting this event writes no file, so it cannot fail.
        let _ = self.0.test.report(Event::BodyFinished);
    }

    fn expectation(&self) -> Expectation {
        self.0.running.expectation
    }

    fn record(&self, exit: FunctionExit) {
        *sync::lock(&self.0.exit) = Some(exit);
    }

    fn ending(&self, exit: FunctionExit) -> Ending {
        let expectation = self.expectation();
        match exit {
            _ if self.0.running.must_fail() => Ending::Failed,
            _ if expectation.is_known_failure() => Ending::FailedAsExpected,
            _ if expectation.is_checked_by_macro => Ending::Unknown,
            FunctionExit::Unknown => Ending::Unknown,
            FunctionExit::ExpectedPanic => Ending::FailedAsExpected,
            FunctionExit::Success if expectation.panic.is_none() => Ending::Passed,
            FunctionExit::Success | FunctionExit::Failure => Ending::Failed,
        }
    }
}

impl Drop for Invocation {
    fn drop(&mut self) {
        let unobserved =
            if thread::panicking() { FunctionExit::Failure } else { FunctionExit::Success };
        let exit = sync::lock(&self.0.exit).unwrap_or(unobserved);
        self.finish_body();
        self.0.test.end(self.ending(exit));
        replace_running_test(self.0.outer.take());

        let expectation = self.expectation();
        let fails_by_itself = thread::panicking()
            || expectation.panic.is_some()
            || (exit == FunctionExit::Failure && !expectation.is_checked_by_macro);
        if self.0.running.must_fail() && !fails_by_itself {
            // `panic!` would print a location in this file, which does not help the user.
            panic::resume_unwind(Box::new(SEE_ABOVE));
        }
    }
}

pub(crate) fn catch_unwind_async<F: Future>(
    future: F,
) -> impl Future<Output = thread::Result<F::Output>> {
    // Boxing avoids a second copy of a large future on the test's small stack.
    let mut future = Box::pin(future);
    poll_fn(move |context| {
        match panic::catch_unwind(AssertUnwindSafe(|| future.as_mut().poll(context))) {
            Ok(poll) => poll.map(Ok),
            Err(payload) => Poll::Ready(Err(payload)),
        }
    })
}
