//! Runs the cases of `each`.
//!
//! The macro lists the cases at compile time and generates a test for each, so the list may be out
//! of date. The macro also generates the test `added_since_build`, which runs the cases that the
//! list lacks.

mod case_run;
mod suite;

use std::future::Future;
use std::panic::{self, AssertUnwindSafe};
use std::process::Termination;

use case_run::CaseRun;
use datadir_fs::report;
pub use suite::{BuiltCase, Suite, SuiteState};

use crate::lifecycle::{Expectation, Invocation, catch_unwind_async, or_panic};

/// The maximum number of paths or problems that one message lists.
const MAX_LISTED: usize = 50;

/// The functions that the generated tests call. In each, `body` is the user's function.
impl Suite {
    /// Runs the case that has this index in `cases`.
    #[track_caller]
    pub fn run<T: Termination>(&'static self, index: usize, body: impl Fn(Invocation) -> T) {
        if let Some((run, invocation)) = self.start(index) {
            run.finish(panic::catch_unwind(AssertUnwindSafe(|| body(invocation).report())));
        }
    }

    /// Like [`run`](Self::run), for an async function.
    pub async fn run_async<F: Future<Output: Termination>>(
        &'static self,
        index: usize,
        body: impl Fn(Invocation) -> F,
    ) {
        if let Some((run, invocation)) = self.start(index) {
            let result = catch_unwind_async(body(invocation)).await;
            run.finish(result.map(Termination::report));
        }
    }

    /// Runs every case that was added after the build, and reports any problems with the patterns
    /// or the `@file` lists. This is the body of `added_since_build`.
    #[track_caller]
    pub fn run_added<T: Termination>(&'static self, body: impl Fn(Invocation) -> T) {
        let current_cases = or_panic(self.current_cases());
        let mut failed = Vec::new();
        for case in current_cases.added {
            let (run, invocation) = or_panic(CaseRun::start_added(case));
            let result = panic::catch_unwind(AssertUnwindSafe(|| body(invocation).report()));
            failed.extend(run.failure_line(&result));
        }
        assert_no_failures(&current_cases.problems, &failed);
    }

    /// Like [`run_added`](Self::run_added), for an async function.
    pub async fn run_added_async<F: Future<Output: Termination>>(
        &'static self,
        body: impl Fn(Invocation) -> F,
    ) {
        let current_cases = or_panic(self.current_cases());
        let mut failed = Vec::new();
        for case in current_cases.added {
            let (run, invocation) = or_panic(CaseRun::start_added(case));
            let result = catch_unwind_async(body(invocation)).await;
            failed.extend(run.failure_line(&result.map(Termination::report)));
        }
        assert_no_failures(&current_cases.problems, &failed);
    }

    /// Starts a case. Returns `None` if the test should return without running anything.
    #[track_caller]
    fn start(&'static self, index: usize) -> Option<(CaseRun, Invocation)> {
        let started = self.built_case(index).and_then(|case| case.map(CaseRun::start).transpose());
        // `#[should_panic]` reverses the outcome. A skipped case must then panic in order to pass,
        // and a case that cannot start must return normally in order to fail.
        match (started, Expectation::of(&self.function).panic) {
            (Ok(None), Some(expected)) => panic::resume_unwind(Box::new(expected)),
            (Ok(started), _) => started,
            (Err(error), Some(_)) => {
                report::in_test_output(&error.to_string());
                None
            }
            (Err(error), None) => panic!("{error}"),
        }
    }
}

#[track_caller]
fn assert_no_failures(problems: &[String], failed: &[String]) {
    let mut message = join_truncated(problems, "\n");
    if !failed.is_empty() {
        message += &format!(
            "\n\
             these cases were added after the build, and failed:\n  {}\n\
             hint: to give each case its own test, touch the source file and build again",
            join_truncated(failed, "\n  ")
        );
    }
    assert!(message.is_empty(), "{}", message.trim_start());
}

fn join_truncated(lines: &[String], separator: &str) -> String {
    if lines.len() <= MAX_LISTED {
        return lines.join(separator);
    }
    let shown = lines[..MAX_LISTED].join(separator);
    format!("{shown}{separator}and {} more", lines.len() - MAX_LISTED)
}
