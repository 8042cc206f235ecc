//! The methods that the `golden` feature adds.

use std::path::Path;

use datadir_golden::Golden;

use super::case::Case;
use super::data_dir::DataDir;
use crate::golden_bridge::describe;

impl DataDir {
    /// Returns a [`Golden`] for comparing the test's output with the golden file `key`.
    ///
    /// The file is looked up in the search directories. If the `golden` option is set, it is looked
    /// up only below that directory. The checked-in file is used even in copy mode.
    ///
    /// This method requires the `golden` feature, which is enabled by default.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_text("Hello\n");
    /// ```
    pub fn golden(&self, key: impl AsRef<Path>) -> Golden {
        datadir_golden::golden_for_key(describe(&self.test), key.as_ref())
    }

    /// Returns the contents of the file `key`, first creating it with `make` if it does not exist.
    ///
    /// Use this for data that is expensive to get, such as a download. The new file is saved in the
    /// test's own data directory, for you to commit. To record it again, delete the file.
    ///
    /// This method requires the `golden` feature, which is enabled by default.
    ///
    /// # Panics
    ///
    /// Panics if the key is not valid, or if the file cannot be read or written. If the file does
    /// not exist yet, this also panics in these cases:
    ///
    /// - The test is running in CI.
    /// - The checkout is incomplete, for example because a submodule is empty.
    /// - The package is a symlink tree, as under Bazel, so the new file would be lost.
    /// - The new file would change the test's own inputs.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// # fn download(_: &str) -> Vec<u8> { unreachable!() }
    /// let page = datadir.record("site/index.html", || download("https://example.com/"));
    /// assert!(page.starts_with(b"<h1>"));
    /// ```
    #[track_caller]
    pub fn record<B: Into<Vec<u8>>>(
        &self,
        key: impl AsRef<Path>,
        make: impl FnOnce() -> B,
    ) -> Vec<u8> {
        self.test.or_panic(datadir_golden::replay_or_record(
            &describe(&self.test),
            key.as_ref(),
            Box::new(|| make().into()),
        ))
    }
}

impl Case {
    /// Returns a [`Golden`] for comparing the test's output with this case's golden file.
    ///
    /// If the `golden` option is set, the golden file has the case's [relative
    /// path](Self::relative) below that directory. Otherwise the golden file is the case itself, so
    /// call [`Golden::with_extension`] to name a file next to the case. No other directory is
    /// searched.
    ///
    /// This method requires the `golden` feature, which is enabled by default.
    ///
    /// # Examples
    ///
    /// ```
    /// fn check(case: &datadir_runtime::Case) {
    ///     case.golden().with_extension("out").assert_text(case.read_to_string().to_uppercase());
    /// }
    /// ```
    pub fn golden(&self) -> Golden {
        datadir_golden::golden_for_case(describe(&self.test), self.file.file_name())
    }
}
