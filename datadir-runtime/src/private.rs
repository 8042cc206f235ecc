//! What the macros' expansions call. It is no part of the public interface, and may
//! change at any time.

use std::sync::Arc;

pub use datadir_macros::{describe, inherit};

pub use crate::context::{Invocation, Judge};
pub use crate::each::{Suite, SuiteState};

use crate::context::{Origin, Test};
use crate::declaration::{Declaration, Encoded, enclosing_function};
use crate::error::or_panic;
use crate::{Fixture, TestContext};

/// A fixture for a test with the attribute.
#[track_caller]
pub fn fixture<F: Fixture>(invocation: &Invocation) -> F {
    F::setup(invocation.context())
}

/// A fixture for the function that holds the item named `item`.
#[track_caller]
pub fn standalone<F: Fixture>(declaration: Encoded, item: &'static str) -> F {
    F::setup(&context_of_macro(declaration, item))
}

#[track_caller]
fn context_of_macro(declaration: Encoded, item: &'static str) -> TestContext {
    let test =
        Test::new(or_panic(Declaration::of(declaration)), enclosing_function(item), Origin::Macro);
    TestContext { test: Arc::new(or_panic(test)) }
}

// ALIAS
#[cfg(feature = "__tool")]
pub use crate::__tool as tool;
