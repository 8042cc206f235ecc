//! The `Fixture` trait.

use super::test_context::TestContext;

/// A value that is set up for a test, and passed to it as a parameter.
///
/// Implement this trait for your own type, and mark the test's parameter with `#[inject]`. The
/// built-in parameters are fixtures too, so your fixture can build on them.
///
/// Put any teardown in a `Drop` implementation. Fixtures are dropped in the reverse order of the
/// parameters, even if the test fails, and before the test's temporary directory is removed.
///
/// # Examples
///
/// ```test_harness
/// use datadir_runtime::{Fixture, TestContext, TmpPath, datadir};
/// use std::path::PathBuf;
///
/// struct Config(PathBuf);
///
/// impl Fixture for Config {
///     fn setup(test: &TestContext) -> Self {
///         Config(TmpPath::setup(test).write("app.toml", "verbose = true"))
///     }
/// }
///
/// #[datadir]
/// #[test]
/// fn starts(#[inject] config: Config) {
///     assert!(config.0.is_file());
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a fixture",
    note = "`#[inject]` needs a type that implements `datadir_runtime::Fixture`",
    note = "`#[datadir]` recognizes `DataDir`, `TmpPath`, `TmpFactory` and `Case` by name; if your \
         own type has one of these names, import it under another name"
)]
pub trait Fixture {
    /// Creates the fixture for a test.
    ///
    /// This is called once for each parameter of this type. A panic here counts as a panic in the
    /// test.
    ///
    /// # Examples
    ///
    /// ```
    /// use datadir_runtime::{DataDir, Fixture, TestContext};
    ///
    /// fn schema(test: &TestContext) -> String {
    ///     DataDir::setup(test).read_to_string("schema.sql")
    /// }
    /// ```
    fn setup(test: &TestContext) -> Self;
}
