//! Gives a test its files.
//!
//! ```test_harness
//! use datadir_runtime::{DataDir, datadir};
//!
//! #[datadir]
//! #[test]
//! fn greets(datadir: DataDir) {
//!     assert_eq!(datadir.read_to_string("greeting.txt"), "Hello\n");
//! }
//! ```
//!
//! For this test in `tests/cli.rs`, the first of these folders that holds `greeting.txt` wins:
//!
//! ```text
//! tests/cli/greets/
//! tests/cli/
//! tests/data/cli/greets/
//! tests/data/cli/
//! tests/data/
//! ```
//!
//! | to | use |
//! |---|---|
//! | find, read or copy checked-in files | [`DataDir`], with [`#[datadir]`](macro@datadir) |
//! | have a temporary folder that stays if the test fails | [`TmpPath`] |
//! | build costly data once per run, or once per version | [`TmpFactory`] |
//! | share your own set-up and teardown | [`Fixture`] |
//! | compare output with a stored file | `DataDir::golden` (default feature `golden`) |
//! | run a test for every file in a folder | [`Case`], with `each` |
//! | do these in a helper, a doctest or a benchmark | [`data_dir!`], [`tmp_path!`], [`tmp_factory!`] |
//! | copy any tree by the same rules | [`Copier`] |
//!
//! Nothing here changes the working directory or the environment. Methods that return a plain value
//! panic at the caller's line, with a message that names the cause.

// The layers, from the bottom up: each group uses only itself and those before it.
mod settings;

mod config;
mod search;

mod copy;

mod observers;
mod run;

mod lifecycle;

mod each;
#[cfg(feature = "golden")]
mod golden_bridge;

mod api;

#[cfg(feature = "__tool")]
#[doc(hidden)]
#[path = "tool/mod.rs"]
pub mod __tool;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use api::{Case, Copier, DataDir, Error, Fixture, TestContext, TmpFactory, TmpPath};
pub use copy::OnDuplicate;
#[cfg(feature = "golden")]
#[doc(inline)]
pub use datadir_golden::Golden;
/// Gives a test function its fixtures. It goes **above** the test attribute.
///
/// It supplies each parameter of the type [`DataDir`], [`TmpPath`], [`TmpFactory`] or (with `each`)
/// [`Case`], by value or by reference, and each [`Fixture`] marked `#[inject]`. Other parameters stay
/// for the next attribute, so it stacks with `#[tokio::test]`, `#[rstest]`, `#[test_case]` and the like.
///
/// | option | meaning |
/// |---|---|
/// | `copy` | every request yields a fresh copy, in the test's temporary folder |
/// | `copy = "once"` | the first request copies; later ones get the same copy, edits included |
/// | `copy = false` | no copies, in a module that asks for them |
/// | `root = "fixtures"` | takes the place of `data` in the search order |
/// | `golden = "tests/expected"` | golden files are looked for, and created, only below this folder |
/// | `flat` | with `golden`: a new golden file goes to the top of that folder |
/// | `each = "tests/data/cases/*"` | one test per match; the pattern, or each of a list, starts at the package's folder |
/// | `exclude = "**/*.part"` | with `each`: these matches are no cases |
/// | `ignore = ["huge/*"]` | with `each`: these cases are ignored tests |
/// | `xfail = "@tests/known-failures.txt"` | with `each`: these cases must fail; `@` reads any of the three from a file |
/// | `optional` | with `each`: if the cases' folder is missing or empty, the suite is one ignored test |
/// | `crate = path` | where this crate is, if it is renamed or re-exported |
///
/// On an inline module it applies to every test inside that has such a parameter. A function's own
/// options override the module's, one by one.
///
/// ```test_harness,no_run
/// use datadir_runtime::datadir;
///
/// #[datadir(copy, root = "fixtures")]
/// mod edits {
///     use datadir_runtime::{DataDir, datadir};
///
///     #[test]
///     fn truncates(datadir: DataDir) {
///         std::fs::write(&datadir["log.txt"], "").unwrap();
///     }
///
///     #[datadir(copy = false)]
///     #[test]
///     fn only_reads(datadir: DataDir) {
///         assert!(!datadir.read("log.txt").is_empty());
///     }
/// }
/// ```
pub use datadir_macros::datadir;
