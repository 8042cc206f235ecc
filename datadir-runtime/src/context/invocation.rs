//! A test from its start to its true outcome, which `thread::panicking()` alone does not give.

use std::any::Any;
use std::future::{Future, poll_fn};
use std::panic::{self, AssertUnwindSafe};
use std::task::Poll;
use std::thread;

use super::folder::Outcome;
use super::{CaseFile, TestContext};
use crate::error::or_panic;
use crate::site::Site;

/// What a function must do for its test to pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expect {
    /// Return a success.
    Return,
    /// `#[should_panic]`
    Panic,
    /// `#[should_panic(expected = "...")]`
    PanicWith(&'static str),
    /// Another macro decides after the function has ended.
    Unknown,
}

impl Expect {
    /// Whether a panic with this payload passes, by the harness's own rule.
    pub(crate) fn allows(self, payload: &(dyn Any + Send)) -> bool {
        let Self::PanicWith(expected) = self else { return self == Self::Panic };
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        owned
            .or(payload.downcast_ref::<&str>().copied())
            .is_some_and(|message| message.contains(expected))
    }

    /// The outcome of a function that returned; `passed` is `None` for a value that only others can judge.
    fn after_return(self, passed: Option<bool>) -> Outcome {
        match (self, passed) {
            (Self::Unknown, _) | (Self::Return, None) => Outcome::Unknown,
            (Self::Return, Some(true)) => Outcome::Passed,
            _ => Outcome::Failed,
        }
    }

    fn after_panic(self, is_allowed: bool) -> Outcome {
        match self {
            Self::Unknown => Outcome::Unknown,
            _ if is_allowed => Outcome::Passed,
            _ => Outcome::Failed,
        }
    }
}

/// Declared before the fixtures, so that it is dropped after their teardown.
pub struct Invocation {
    context: TestContext,
    expect: Expect,
    /// Set where the body runs through `run`; otherwise `Drop` sees all that there is to see.
    outcome: std::sync::Mutex<Option<Outcome>>,
}

impl Invocation {
    /// Begins a test without `each`.
    #[track_caller]
    pub fn start(site: &'static Site, function: &'static str, expect: Expect) -> Self {
        Self::of_case(site, function, expect, None)
    }

    #[track_caller]
    pub(crate) fn of_case(
        site: &'static Site,
        function: &'static str,
        expect: Expect,
        case: Option<CaseFile>,
    ) -> Self {
        Self {
            context: or_panic(TestContext::new(site, function, case)),
            expect,
            outcome: None.into(),
        }
    }

    /// What the fixtures are set up from.
    pub fn context(&self) -> &TestContext {
        &self.context
    }

    /// Runs a body whose value or panic message decides the outcome.
    pub fn run<T>(&self, body: impl FnOnce() -> T, judge: fn(&T) -> Option<bool>) -> T {
        self.conclude(panic::catch_unwind(AssertUnwindSafe(body)), judge)
    }

    /// The same for an async body. One that is dropped before its end has an unknown outcome.
    pub fn run_async<F: Future>(
        &self,
        body: F,
        judge: fn(&F::Output) -> Option<bool>,
    ) -> impl Future<Output = F::Output> {
        self.record(Outcome::Unknown);
        let body = catch_unwind_async(body);
        async move { self.conclude(body.await, judge) }
    }

    fn conclude<T>(&self, result: thread::Result<T>, judge: fn(&T) -> Option<bool>) -> T {
        match result {
            Ok(value) => {
                self.record(self.expect.after_return(judge(&value)));
                value
            }
            Err(payload) => {
                self.record(self.expect.after_panic(self.expect.allows(&*payload)));
                panic::resume_unwind(payload)
            }
        }
    }

    fn record(&self, outcome: Outcome) {
        *crate::sync::lock(&self.outcome) = Some(outcome);
    }
}

impl Drop for Invocation {
    fn drop(&mut self) {
        let outcome = match self.outcome.get_mut() {
            Ok(Some(recorded)) => *recorded,
            _ if thread::panicking() => self.expect.after_panic(self.expect == Expect::Panic),
            _ => self.expect.after_return(Some(true)),
        };
        self.context.test.close_folder(outcome);
    }
}

pub(crate) fn catch_unwind_async<F: Future>(
    future: F,
) -> impl Future<Output = thread::Result<F::Output>> {
    // On the heap, so that wrapping a large future does not double it on the test's small stack.
    let mut future = Box::pin(future);
    poll_fn(move |waker| {
        match panic::catch_unwind(AssertUnwindSafe(|| future.as_mut().poll(waker))) {
            Ok(poll) => poll.map(Ok),
            Err(payload) => Poll::Ready(Err(payload)),
        }
    })
}
