//! What the macros' expansions call. It is no part of the public interface, and may change at any time.

use std::sync::Arc;

pub use datadir_common::cases::Treatment;
pub use datadir_macros::{inherit, site};

pub use crate::context::{Invocation, Judge};
pub use crate::declaration::written::*;
pub use crate::each::{BuiltCase, Suite, SuiteState};

use crate::context::{Test, or_panic};
use crate::declaration::{Declaration, enclosing_function};
use crate::{Fixture, TestContext};

/// A fixture for a test with the attribute.
#[track_caller]
pub fn fixture<F: Fixture>(invocation: &Invocation) -> F {
    F::setup(invocation)
}

/// A fixture for the function that holds the item named `item`.
#[track_caller]
pub fn standalone<F: Fixture>(site: &'static Site, item: &'static str) -> F {
    F::setup(&context_of_macro(site, item))
}

#[track_caller]
fn context_of_macro(site: &'static Site, item: &'static str) -> TestContext {
    let declaration = or_panic(Declaration::of(site));
    let test = or_panic(Test::of_macro(declaration, enclosing_function(item)));
    TestContext { test: Arc::new(test) }
}
