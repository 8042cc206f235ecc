//! What a test function must do for the test to pass.

use std::any::Any;
use std::thread;

use crate::config::call_site::{PanickingCase, ShouldPanic, TestFunction};

/// The way in which a test is expected to end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expectation {
    /// The `expected` text of `#[should_panic]`, which is empty if the attribute has none. This is
    /// `None` without the attribute.
    pub panic: Option<&'static str>,
    /// Whether another macro may decide the outcome after the function returns.
    pub is_checked_by_macro: bool,
    pub xfail: Xfail,
}

/// Whether the `xfail` option marks a case as a known failure.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Xfail {
    #[default]
    No,
    Yes,
    /// An `@file` list is unreadable or invalid. The case must pass, and an update stores nothing
    /// for it.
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

    /// Returns whether the test harness would accept a panic with this payload.
    pub fn allows(self, payload: &(dyn Any + Send)) -> bool {
        match self.panic {
            None => false,
            Some("") => true,
            Some(expected) => panic_message(payload).contains(expected),
        }
    }
}

/// Returns the text of a panic, or an empty string if the payload is not a string.
pub(super) fn panic_message(payload: &(dyn Any + Send)) -> &str {
    match payload.downcast_ref::<String>() {
        Some(text) => text,
        None => payload.downcast_ref::<&str>().copied().unwrap_or_default(),
    }
}

/// Returns the rstest case that is running, if it is one of `cases`.
///
/// rstest names its tests `case_2` or `case_02_label`, and the harness names each thread after its
/// test.
fn running_case(cases: &[PanickingCase]) -> Option<&PanickingCase> {
    let thread = thread::current();
    match thread.name().unwrap_or_default().rsplit("::").find_map(case_number) {
        Some(number) => cases.iter().find(|case| case.number == number),
        // The thread's name does not identify a case. Assume that the case is expected to panic, so
        // that an update does not store its output.
        None => cases.first(),
    }
}

/// Returns the number in a name such as `case_2` or `case_02_label`.
pub(super) fn case_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("case_")?.split('_').next()?;
    digits.parse().ok()
}
