//! The items that the macros' expansions use. They are not public API, and may change at any time.

use std::sync::Arc;

pub use datadir_common::cases::Treatment;
pub use datadir_macros::{inherit, site};

pub use crate::config::call_site::*;
use crate::config::{TestConfig, enclosing_function};
pub use crate::each::{BuiltCase, Suite, SuiteState};
pub use crate::lifecycle::{Invocation, ReturnValue};
use crate::lifecycle::{Test, or_panic};
use crate::{Fixture, TestContext};

/// Sets up a fixture for a test that has the attribute.
#[track_caller]
pub fn fixture<F: Fixture>(invocation: &Invocation) -> F {
    F::setup(&TestContext { test: invocation.test() })
}

/// Sets up a fixture for a macro such as `data_dir!()`. `item` is the type name of an item that is
/// declared in the calling function, so it includes that function's name.
#[track_caller]
pub fn standalone<F: Fixture>(site: &'static CallSite, item: &'static str) -> F {
    F::setup(&context_of_macro(site, item))
}

#[track_caller]
fn context_of_macro(site: &'static CallSite, item: &'static str) -> TestContext {
    let config = or_panic(TestConfig::of(site));
    let test = or_panic(Test::for_macro(config, enclosing_function(item)));
    TestContext { test: Arc::new(test) }
}
