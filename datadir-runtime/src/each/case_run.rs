//! One case, from its start to the verdict on it.

use std::process::ExitCode;
use std::sync::Arc;
use std::{panic, thread};

use datadir_fs::error::Result;
use datadir_fs::report;

use crate::config::TestConfig;
use crate::lifecycle::{CaseFile, Expectation, Invocation, RunningTest};

/// A case that is to run.
pub(super) struct PlannedCase {
    pub config: &'static TestConfig,
    pub function: &'static str,
    pub file: CaseFile,
    pub expectation: Expectation,
}

pub(super) struct CaseRun {
    case: PlannedCase,
    running: Arc<RunningTest>,
}

impl CaseRun {
    /// The invocation is for the user's function.
    pub fn start(case: PlannedCase) -> Result<(Self, Invocation)> {
        let file = Some(case.file.clone());
        let invocation = Invocation::new(case.config, case.function, case.expectation, file)?;
        Ok((Self { case, running: invocation.running() }, invocation))
    }

    pub fn start_added(case: PlannedCase) -> Result<(Self, Invocation)> {
        let path = case.file.path.display();
        report::in_test_output(&format!("running {path}, which was added after the build"));
        Self::start(case)
    }

    /// Ends a case's own test. That returns `()`, as a removed case has no value of the user's type.
    #[track_caller]
    pub fn finish(&self, result: thread::Result<ExitCode>) {
        let has_succeeded = matches!(result, Ok(ExitCode::SUCCESS));
        if self.is_known_failure() {
            assert!(!has_succeeded, "{}", self.passes_now());
            return;
        }
        if let Err(payload) = result {
            panic::resume_unwind(payload);
        }
        // Under `#[should_panic]`, a panic from here would pass for the test's own.
        if self.case.expectation.panic.is_none() {
            assert!(has_succeeded, "the test returned a failure");
        }
    }

    /// A line for the extra test's message, if an added case did not do as it should.
    pub fn failure_line(&self, result: &thread::Result<ExitCode>) -> Option<String> {
        let expectation = self.case.expectation;
        let has_passed = match result {
            _ if self.running.must_fail() => false,
            Ok(code) => *code == ExitCode::SUCCESS && expectation.panic.is_none(),
            Err(payload) => expectation.allows(&**payload),
        };
        match (has_passed, self.is_known_failure()) {
            (true, true) => Some(self.passes_now()),
            (false, false) => Some(self.case.file.path.display().to_string()),
            _ => None,
        }
    }

    /// Whether a failure is excused. One that datadir itself demands never is.
    fn is_known_failure(&self) -> bool {
        self.case.expectation.is_known_failure() && !self.running.must_fail()
    }

    fn passes_now(&self) -> String {
        let relative = &self.case.file.relative;
        let selection = self.running.cases.and_then(|cases| cases.selection().ok());
        let entry = selection.and_then(|selection| selection.xfail_entry(relative));
        format!(
            "{} is a known failure, but it passes\nhint: remove {}, or narrow it if it is a glob",
            relative.display(),
            entry.as_deref().unwrap_or("its entry in `xfail`")
        )
    }
}
