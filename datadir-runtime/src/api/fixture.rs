//! The `Fixture` trait.

use super::test_context::TestContext;

/// A value that is made for a test, which asks for it with `#[inject] name: Type`.
///
/// The built-in parameters are made this way too, so a fixture can build on them. Tear down in
/// `Drop`: fixtures are dropped in the reverse order of the parameters, on failure too, and before
/// the test's temporary folder is removed.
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
    note = "`#[datadir]` treats every parameter whose type is named `DataDir`, `TmpPath` or \
         `TmpFactory` as one of its own fixtures"
)]
pub trait Fixture {
    /// Makes the value. It runs once for each parameter that asks, and a panic fails the test.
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
