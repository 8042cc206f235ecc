//! Gives Rust tests their data files, temporary directories and golden files.
//!
//! datadir works with `cargo test` and nextest, under the standard test harness. Put
//! [`#[datadir]`](macro@datadir) above `#[test]`, and declare what the test needs as parameters:
//!
//! ```test_harness
//! use datadir_runtime::{DataDir, datadir};
//!
//! #[datadir]
//! #[test]
//! fn greets(datadir: DataDir) {
//!     // This reads `tests/data/greeting.txt`.
//!     assert_eq!(datadir.read_to_string("greeting.txt"), "Hello\n");
//! }
//! ```
//!
//! | To do this | Use |
//! |---|---|
//! | [Find and read checked-in files](#finding-data-files) | [`DataDir`] |
//! | [Modify a private copy of them](#working-on-copies) | `#[datadir(copy)]` |
//! | [Get a temporary directory](#temporary-directories) | [`TmpPath`] |
//! | [Build expensive data once](#sharing-expensive-data) | [`TmpFactory`] |
//! | [Compare output with a stored file](#golden-files) | `DataDir::golden` |
//! | [Run one test per input file](#one-test-per-file) | `#[datadir(each = "...")]` and [`Case`] |
//! | Share your own setup and teardown | [`Fixture`] |
//! | [Do these without the attribute](#without-the-attribute) | [`data_dir!`], [`tmp_path!`] and [`tmp_factory!`] |
//! | Copy any directory tree | [`Copier`] |
//!
//! Methods that return a plain value panic if they fail. The panic points to the line in your test,
//! and its message names the cause. datadir never changes the working directory or the environment,
//! so tests can run in parallel.
//!
//! # Finding data files
//!
//! A test requests a file or a directory by its *key*, which is a relative path such as
//! `"greeting.txt"`. [`DataDir`] looks for the key in a list of *search directories*, and uses the
//! first match. For the test `greets` in `tests/cli.rs`, the list is:
//!
//! ```text
//! tests/cli/greets/         for this test only
//! tests/cli/                for every test in cli.rs
//! tests/data/cli/greets/    the same two, if you prefer to keep all data in one directory
//! tests/data/cli/
//! tests/data/               for every test in the package
//! ```
//!
//! So you can put common files in `tests/data`, which is called the *shared root*, and override any
//! of them for one source file or one test. Each inline module adds a level of directories. Unit
//! tests work in the same way: those in `src/parser.rs` search `src/parser/`, `src/data/` and
//! `tests/data/`. If your shared root has another name, set it with
//! `#[datadir(root = "fixtures")]`.
//!
//! If a key is not found, the panic message lists the search directories and suggests a fix.
//!
//! # Working on copies
//!
//! By default, a test gets the paths of the checked-in files. With the `copy` option, it gets
//! copies in its temporary directory, which it is free to modify:
//!
//! ```test_harness
//! # use datadir_runtime::{DataDir, datadir};
//! #[datadir(copy)]
//! #[test]
//! fn rewrites_a_file(datadir: DataDir) -> std::io::Result<()> {
//!     let path = datadir.path("greeting.txt");
//!     std::fs::write(&path, "Goodbye\n")?;
//!     assert_eq!(std::fs::read_to_string(&path)?, "Goodbye\n");
//!     Ok(())
//! }
//! ```
//!
//! Each call of [`DataDir::path`] restores the copy, so keep the path in a variable as above. To
//! keep your edits across calls, use `#[datadir(copy = "once")]` instead.
//!
//! # Temporary directories
//!
//! A [`TmpPath`] is an empty directory for one test. It is removed if the test passes. If the test
//! fails, the directory is kept and its path is printed, so that you can look at its contents.
//!
//! ```test_harness
//! # use datadir_runtime::{TmpPath, datadir};
//! #[datadir]
//! #[test]
//! fn saves_the_settings(tmp: TmpPath) {
//!     let settings = tmp.write("etc/app.toml", "verbose = true");
//!     assert!(settings.is_file());
//! }
//! ```
//!
//! # Sharing expensive data
//!
//! [`TmpFactory::once`] builds a directory once per *run*, which is one invocation of `cargo test`
//! or `cargo nextest run`. All the tests in the package share the result, even across test binaries
//! and processes. [`TmpFactory::cached`] keeps it for later runs too.
//!
//! ```test_harness
//! # use datadir_runtime::{TmpFactory, datadir};
//! #[datadir]
//! #[test]
//! fn searches(factory: TmpFactory) {
//!     let index = factory.once("word-index", |dir| {
//!         std::fs::write(dir.join("words.txt"), "apple banana").unwrap();
//!     });
//!     assert!(index.join("words.txt").is_file());
//! }
//! ```
//!
//! # Golden files
//!
//! A *golden file*, also called a snapshot, contains a test's expected output. `DataDir::golden`
//! returns a `Golden`, whose `assert_` methods fail with a diff if the actual output is different.
//! They can compare text, patterns with wildcards, bytes, JSON, a program's output and directory
//! trees.
//!
//! ```test_harness
//! # use datadir_runtime::{DataDir, datadir};
//! # #[cfg(feature = "golden")]
//! #[datadir]
//! #[test]
//! fn renders(datadir: DataDir) {
//!     let output = format!("{}\n", "Hello");
//!     datadir.golden("greeting.txt").assert_text(output);
//! }
//! ```
//!
//! Run `DATADIR_UPDATE=1 cargo test` to create or update the golden files, and then check the
//! changes with `git diff`. Alternatively, install `cargo-datadir` and run `cargo datadir review`
//! to accept or reject each change before it is stored.
//!
//! # One test per file
//!
//! The `each` option generates a test for every path that matches a glob pattern. The test receives
//! that path as a [`Case`]:
//!
//! ```test_harness
//! # use datadir_runtime::{Case, datadir};
//! #[datadir(each = "tests/data/site/*.html")]
//! #[test]
//! fn has_a_heading(case: Case) {
//!     assert!(case.read_to_string().starts_with("<h1>"));
//! }
//! ```
//!
//! The tests are generated at compile time. If you add a file later, an extra test named
//! `added_since_build` runs it until the source file is compiled again.
//!
//! # Without the attribute
//!
//! In a helper function, a doctest or a benchmark, use [`data_dir!`], [`tmp_path!`] and
//! [`tmp_factory!`]:
//!
//! ```
//! let greeting = datadir_runtime::data_dir!().read_to_string("greeting.txt");
//! assert_eq!(greeting, "Hello\n");
//! ```
//!
//! # Warnings
//!
//! datadir prints a warning when a test passes but probably has a bug, for example if it modified a
//! checked-in file or read a Git LFS pointer. Set `DATADIR_STRICT=1` in CI to turn warnings into
//! failures. Set it under nextest too, because nextest hides the output of passing tests.
//!
//! # Environment variables
//!
//! | Variable | Effect |
//! |---|---|
//! | `DATADIR_UPDATE=1` | Stores the actual output in the golden files, instead of failing. |
//! | `DATADIR_STRICT=1` | Makes every warning fail its test. |
//! | `DATADIR_ALLOW` | Turns off the warnings in this comma-separated list. |
//! | `DATADIR_KEEP` | Sets which temporary directories are kept: `failed` (the default), `all` or `none`. |
//! | `DATADIR_KEEP_RUNS` | Sets how many runs keep their directories. The default is 3. |
//! | `DATADIR_BASETEMP` | Puts the temporary directories in this directory, which every run empties. |
//! | `DATADIR_RUN_ID` | Makes all processes with the same value count as one run. |
//! | `DATADIR_CACHE_DIR` | Sets the directory for [`TmpFactory::cached`]. |
//! | `DATADIR_CACHE_CLEAR=1` | Rebuilds the cached directories that this run uses. |
//! | `DATADIR_ROOT` | Sets the shared root for tests that do not have the `root` option. |
//! | `DATADIR_PACKAGE_DIR` | Sets the package directory, for a test binary that is run outside Cargo. |
//! | `DATADIR_JOURNAL` | Sets the directory for the journal, which tells `cargo datadir unused` what each test used. |
//!
//! # Feature flags
//!
//! - `golden`, which is enabled by default, adds golden files and `DataDir::record`.
//! - `json` adds `DataDir::read_json`, `Case::read_json` and `Golden::assert_json`. It enables
//!   `golden`, and depends on serde and serde_json.

// Each group of modules uses only the groups listed above it.
mod settings;

mod config;
mod copy;
mod run;

mod observers;
mod search;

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
/// Passes data files, temporary directories and other fixtures to a test function.
///
/// Put this attribute **above** the test attribute. It provides every parameter that has one of
/// these types, by value or by reference:
///
/// - [`DataDir`], [`TmpPath`] or [`TmpFactory`].
/// - [`Case`], if the `each` option is set.
/// - Any type that implements [`Fixture`], if the parameter is marked `#[inject]`.
///
/// It leaves the other parameters to the next attribute, so you can combine it with
/// `#[tokio::test]`, `#[rstest]`, `#[test_case]` and similar macros.
///
/// # Options
///
/// | Option | Effect |
/// |---|---|
/// | `copy` | The test gets copies in its temporary directory. Each request for a path restores its copy. |
/// | `copy = "once"` | The first call makes a copy, and later calls return it with the test's edits. |
/// | `copy = false` | Turns copying off for one test in a module that has the `copy` option. |
/// | `root = "fixtures"` | Uses this directory as the shared root, instead of `data`. |
/// | `golden = "tests/expected"` | Looks up and creates golden files only below this directory. |
/// | `flat` | Creates new golden files at the top level of the `golden` directory. |
/// | `each = "tests/cases/*"` | Generates a test for each path that matches this pattern, or any pattern in a list. Patterns are relative to the package. |
/// | `crate = path` | Sets the path to this crate, if you have renamed or re-exported it. |
///
/// These options require `each`:
///
/// | Option | Effect |
/// |---|---|
/// | `exclude = "**/*.part"` | Generates no test for the matching paths. |
/// | `ignore = ["huge/*"]` | Marks the tests of the matching cases with `#[ignore]`. |
/// | `xfail = "bugs/*"` | Expects the matching cases to fail, and fails any of them that passes. |
/// | `optional` | Generates a single ignored test if the directory of the cases is missing or empty. |
///
/// `exclude`, `ignore` and `xfail` take a pattern or a list of patterns, which are matched against
/// [`Case::relative`]. A value such as `"@tests/known-failures.txt"` reads the patterns from that
/// file, one per line.
///
/// # Examples
///
/// On an inline module, the attribute applies to every test inside that has a fixture parameter. An
/// option on a function overrides the same option on the module.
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
