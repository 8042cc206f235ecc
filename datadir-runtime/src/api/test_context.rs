//! `TestContext`: the public face of a running test.

use std::fmt;
use std::sync::Arc;

use crate::lifecycle::Test;

/// The running test, as a [`Fixture`](crate::Fixture) sees it.
///
/// Pass it to other fixtures' `setup` to build on them.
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
    /// The test function's name. Under `each` it is the same for every case.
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
