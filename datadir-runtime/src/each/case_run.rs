//! Runs one case, and decides whether it behaved as expected.

use std::process::ExitCode;
use std::sync::Arc;
use std::{panic, thread};

use datadir_fs::error::Result;
use datadir_fs::report;

use crate::config::TestConfig;
use crate::lifecycle::{CaseFile, Expectation, Invocation, RunningTest};

/// A case that is about to run.
pub(super) struct PlannedCase {
    pub config: &'static TestConfig,
    pub function: &'static str,
    pub file: CaseFile,
    pub expectation: Expectation,
}

/// A case that has started.
pub(super) struct CaseRun {
    case: PlannedCase,
    running: Arc<RunningTest>,
}

impl CaseRun {
    /// Starts the case. The caller passes the `Invocation` to the user's function.
    pub fn start(case: PlannedCase) -> Result<(Self, Invocation)> {
        let file = Some(case.file.clone());
        let invocation = Invocation::new(case.config, case.function, case.expectation, file)?;
        Ok((Self { case, running: invocation.running() }, invocation))
    }

    /// Starts a case that was added after the build, and so has no test of its own.
    pub fn start_added(case: PlannedCase) -> Result<(Self, Invocation)> {
        let path = case.file.path.display();
        report::in_test_output(&format!("running {path}, which was added after the build"));
        Self::start(case)
    }

    /// Passes or fails the test that was generated for this case.
    ///
    /// That test returns `()` instead of the user's return type, because there is no value to
    /// return if the case has been removed.
    #[track_caller]
    pub fn finish(&self, result: thread::Result<ExitCode>) {
        let has_succeeded = matches!(result, Ok(ExitCode::SUCCESS));
        if self.excuses_failure() {
            assert!(!has_succeeded, "{}", self.unexpected_pass_message());
            return;
        }
        if let Err(payload) = result {
            panic::resume_unwind(payload);
        }
        // Under `#[should_panic]`, a panic here would be mistaken for the expected one.
        if self.case.expectation.panic.is_none() {
            assert!(has_succeeded, "the test returned a failure");
        }
    }

    /// Returns a line for the failure message of `added_since_build`, if this case did not behave
    /// as expected.
    pub fn failure_line(&self, result: &thread::Result<ExitCode>) -> Option<String> {
        let expectation = self.case.expectation;
        let has_passed = match result {
            _ if self.running.must_fail() => false,
            Ok(code) => *code == ExitCode::SUCCESS && expectation.panic.is_none(),
            Err(payload) => expectation.allows(&**payload),
        };
        match (has_passed, self.excuses_failure()) {
            (true, true) => Some(self.unexpected_pass_message()),
            (false, false) => Some(self.case.file.path.display().to_string()),
            _ => None,
        }
    }

    /// Returns whether `xfail` excuses a failure. It does not if datadir has forced the test to
    /// fail, as it does for a missing input or for a warning under `DATADIR_STRICT`.
    fn excuses_failure(&self) -> bool {
        self.case.expectation.is_known_failure() && !self.running.must_fail()
    }

    fn unexpected_pass_message(&self) -> String {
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
