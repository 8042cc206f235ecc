//! What a function must do for its test to pass.

use std::any::Any;
use std::thread;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expectation {
    /// Under `#[should_panic]`: the text of `expected`, which is empty if there is none.
    pub panic: Option<&'static str>,
    /// Another macro decides, after the function has ended.
    pub is_judged_elsewhere: bool,
    /// A case that `xfail` matches.
    pub is_known_failure: bool,
    /// The list of `xfail` could not be read, so any case may be a known failure.
    pub may_be_known_failure: bool,
}

impl Expectation {
    /// Reads what `datadir-macros` writes in `expectation.rs`.
    pub fn decode(encoded: &'static str) -> Self {
        let rest = encoded.strip_prefix('?');
        let panic = match rest.unwrap_or(encoded).split_at_checked(1) {
            Some(("p", expected)) => Some(expected),
            Some(("c", numbers)) if is_rstest_case_among(numbers) => Some(""),
            _ => None,
        };
        Self { panic, is_judged_elsewhere: rest.is_some(), ..Self::default() }
    }

    /// Whether a panic with this payload passes, by the harness's own rule.
    pub fn allows(self, payload: &(dyn Any + Send)) -> bool {
        self.panic.is_some_and(|expected| {
            expected.is_empty()
                || panic_message(payload).is_some_and(|text| text.contains(expected))
        })
    }
}

pub(super) fn panic_message(payload: &(dyn Any + Send)) -> Option<&str> {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or(payload.downcast_ref::<&str>().copied())
}

/// rstest names its tests `case_2` or `case_02_label`, and the harness names the thread after the
/// test. If the thread does not tell, this may be any case.
fn is_rstest_case_among(numbers: &str) -> bool {
    let thread = thread::current();
    let number = thread.name().unwrap_or_default().rsplit("::").find_map(|name| {
        Some(name.strip_prefix("case_")?.split('_').next()?.trim_start_matches('0'))
    });
    number.is_none_or(|number| numbers.split(',').any(|listed| listed == number))
}
