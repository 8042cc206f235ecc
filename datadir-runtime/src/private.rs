//! What the macros' expansions call. It is no part of the public interface, and may change at any time.

pub use datadir_macros::site;

pub use crate::context::{Expect, Invocation, Judge};
pub use crate::each::Suite;
pub use crate::site::{CopyMode, Site};

use crate::error::or_panic;
use crate::{Fixture, TestContext};

/// A fixture for the function that holds the item named `item`.
#[track_caller]
pub fn standalone<F: Fixture>(site: &'static Site, item: &'static str) -> F {
    F::setup(&or_panic(TestContext::new(site, crate::site::enclosing_function(item), None)))
}
