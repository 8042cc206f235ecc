//! The handle that a `Fixture` uses to access the running test.

use std::fmt;
use std::sync::Arc;

use crate::lifecycle::Test;

/// The running test, as passed to [`Fixture::setup`](crate::Fixture::setup).
///
/// Pass it on to the `setup` function of another fixture to build on that fixture.
///
/// # Examples
///
/// ```
/// use datadir_runtime::{Fixture, TestContext};
///
/// struct Schema(String);
///
/// impl Fixture for Schema {
///     fn setup(test: &TestContext) -> Self {
///         Schema(format!("schema_for_{}", test.name()))
///     }
/// }
/// ```
pub struct TestContext {
    pub(crate) test: Arc<Test>,
}

impl TestContext {
    /// Returns the name of the test function. With `each`, all the cases have the same name.
    ///
    /// # Examples
    ///
    /// ```
    /// fn log_file(test: &datadir_runtime::TestContext) -> String {
    ///     format!("{}.log", test.name())
    /// }
    /// ```
    #[must_use]
    pub fn name(&self) -> &str {
        self.test.function
    }
}

impl fmt::Debug for TestContext {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("TestContext").field("name", &self.name()).finish_non_exhaustive()
    }
}
