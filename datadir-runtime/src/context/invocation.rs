//! A test from its start to its true outcome, which `thread::panicking()` alone does not give.

use std::any::Any;
use std::future::{Future, poll_fn};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::thread;

use super::cases::CaseFile;
use super::expectation::{Expectation, panic_message};
use super::test::{Origin, Outcome, Role, Test};
use super::test_context::TestContext;
use crate::declaration::{Declaration, Encoded};
use crate::error::{Result, or_panic};
use crate::state::thread::RUNNING_TEST;
use crate::{report, sync};

/// Declared before the fixtures, so that it is dropped after their teardown. One pointer wide, which
/// is the least code in each test.
pub struct Invocation(Box<State>);

struct State {
    context: TestContext,
    /// What was running on this thread before.
    outer: Option<Arc<Test>>,
    /// Set where the body runs through `run`; otherwise `Drop` sees all that there is to see.
    ending: Mutex<Option<Ending>>,
}

/// How the function ended.
#[derive(Clone, Copy)]
enum Ending {
    Returned {
        is_success: bool,
    },
    Panicked {
        is_allowed: bool,
    },
    /// It returned a value that only others can judge, or is a future that did not reach its end.
    Unknown,
}

impl Invocation {
    /// Begins a test without `each`. `function` is its name, then a zero and its expectation if it has one.
    #[track_caller]
    pub fn start(declaration: Encoded, function: &'static str) -> Self {
        let (function, expectation) = function.split_once('\0').unwrap_or((function, ""));
        let role = Role { expectation: Expectation::decode(expectation), cases: None };
        or_panic(Self::new(or_panic(Declaration::of(declaration)), function, role, None))
    }

    pub(crate) fn new(
        declaration: &'static Declaration,
        function: &'static str,
        role: Role,
        case: Option<CaseFile>,
    ) -> Result<Self> {
        let test = Arc::new(Test::new(declaration, function, Origin::Attribute(role, case))?);
        let outer = RUNNING_TEST.replace(Some(Arc::clone(&test)));
        Ok(Self(Box::new(State { context: TestContext { test }, outer, ending: Mutex::new(None) })))
    }

    /// What the fixtures are set up from.
    pub fn context(&self) -> &TestContext {
        &self.0.context
    }

    /// Runs a body whose value or panic decides the outcome.
    pub fn run<T>(&self, body: impl FnOnce() -> T, judge: fn(&T) -> Option<bool>) -> T {
        self.conclude(panic::catch_unwind(AssertUnwindSafe(body)), judge)
    }

    /// The same for an async body.
    pub fn run_async<F: Future>(
        &self,
        body: F,
        judge: fn(&F::Output) -> Option<bool>,
    ) -> impl Future<Output = F::Output> {
        self.record(Ending::Unknown);
        let body = catch_unwind_async(body);
        async move { self.conclude(body.await, judge) }
    }

    fn conclude<T>(&self, result: thread::Result<T>, judge: fn(&T) -> Option<bool>) -> T {
        let value = result.unwrap_or_else(|payload| self.resume(payload));
        self.record(
            judge(&value).map_or(Ending::Unknown, |is_success| Ending::Returned { is_success }),
        );
        value
    }

    /// Goes on with a panic, but does not let one of the library's own errors pass unnoticed for the
    /// panic that `#[should_panic]` waits for.
    fn resume(&self, mut payload: Box<dyn Any + Send>) -> ! {
        let test = &self.0.context.test;
        let mut is_allowed = test.role.expectation.allows(&*payload);
        let text = panic_message(&*payload).unwrap_or_default().to_owned();
        let own_error = if is_allowed { test.error_in(&text) } else { None };
        match (own_error, test.role.expectation.panic) {
            (Some(error), Some("")) if error.is_not_found() => report::notice(&format!(
                "{} passes only because of a missing file ({}); give `#[should_panic]` an `expected` text",
                test.full_name(),
                error.to_string().lines().next().unwrap_or_default()
            )),
            (Some(error), Some(expected))
                if !expected.is_empty() && !error.message().is_said_in(&text, expected) =>
            {
                report::in_test_output(&format!(
                    "this is not the panic that the test expects: {expected:?} is only part of a name in it"
                ));
                let message = "datadir's own error, above";
                payload = Box::new(if message.contains(expected) { "" } else { message });
                is_allowed = false;
            }
            _ => {}
        }
        self.record(Ending::Panicked { is_allowed });
        panic::resume_unwind(payload)
    }

    fn record(&self, ending: Ending) {
        *sync::lock(&self.0.ending) = Some(ending);
    }
}

impl Drop for Invocation {
    fn drop(&mut self) {
        let State { context, outer, ending } = &*self.0;
        let expectation = context.test.role.expectation;
        let ending = sync::lock(ending).unwrap_or(if thread::panicking() {
            Ending::Panicked { is_allowed: false }
        } else {
            Ending::Returned { is_success: true }
        });
        context.test.end(match ending {
            _ if expectation.is_known_failure => Outcome::StoppedAsExpected,
            _ if expectation.is_judged_elsewhere => Outcome::Unknown,
            Ending::Unknown => Outcome::Unknown,
            Ending::Returned { is_success: true } if expectation.panic.is_none() => Outcome::Passed,
            Ending::Panicked { is_allowed: true } => Outcome::StoppedAsExpected,
            Ending::Returned { .. } | Ending::Panicked { .. } => Outcome::Failed,
        });
        RUNNING_TEST.set(outer.clone());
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
