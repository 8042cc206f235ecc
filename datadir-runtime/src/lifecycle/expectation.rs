//! What a function must do for its test to pass.

use std::any::Any;
use std::thread;

use crate::config::call_site::{PanickingCase, ShouldPanic, TestFunction};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expectation {
    /// Under `#[should_panic]`: the text of `expected`, which is empty if there is none.
    pub panic: Option<&'static str>,
    /// Another macro decides, after the function has ended.
    pub is_checked_by_macro: bool,
    pub xfail: Xfail,
}

/// Whether the `xfail` option marks a case as a known failure.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Xfail {
    #[default]
    No,
    Yes,
    /// A list could not be read. The case must pass, but an update does not trust its output.
    Unknown,
}

impl Expectation {
    pub fn of(function: &TestFunction) -> Self {
        let panic = match function.should_panic {
            ShouldPanic::No => None,
            ShouldPanic::Yes { expected } => Some(expected),
            ShouldPanic::InCases(cases) => running_case(cases).map(|case| case.expected),
        };
        Self { panic, is_checked_by_macro: function.is_checked_by_macro, ..Self::default() }
    }

    pub fn is_known_failure(self) -> bool {
        self.xfail == Xfail::Yes
    }

    /// Whether a panic with this payload passes, by the harness's own rule.
    pub fn allows(self, payload: &(dyn Any + Send)) -> bool {
        match self.panic {
            None => false,
            Some("") => true,
            Some(expected) => panic_message(payload).contains(expected),
        }
    }
}

/// Empty if the payload is no text.
pub(super) fn panic_message(payload: &(dyn Any + Send)) -> &str {
    match payload.downcast_ref::<String>() {
        Some(text) => text,
        None => payload.downcast_ref::<&str>().copied().unwrap_or_default(),
    }
}

/// rstest names its tests `case_2` or `case_02_label`, and the harness names the thread after the test.
fn running_case(cases: &[PanickingCase]) -> Option<&PanickingCase> {
    let thread = thread::current();
    match thread.name().unwrap_or_default().rsplit("::").find_map(case_number) {
        Some(number) => cases.iter().find(|case| case.number == number),
        // It may be any case, so an update must not trust its output.
        None => cases.first(),
    }
}

pub(super) fn case_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("case_")?.split('_').next()?;
    digits.parse().ok()
}
