//! The methods that this feature adds to the fixtures.

use std::path::Path;

use datadir_golden::Golden;

use super::case::Case;
use super::data_dir::DataDir;
use crate::golden_bridge::describe;

impl DataDir {
    /// The expected output stored under `key`: always the checked-in file, also in copy mode. It is
    /// found below the option `golden`, or without that by the search order.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_text("Hello\n");
    /// ```
    pub fn golden(&self, key: impl AsRef<Path>) -> Golden {
        datadir_golden::golden_for_key(describe(&self.test), key.as_ref())
    }

    /// The checked-in file for `key` if there is one. Otherwise it calls `make`, and saves the result
    /// in the test's own folder. To record again, delete the file.
    ///
    /// # Panics
    ///
    /// If the file is missing while `CI` is set, or cannot be read or written.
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
    /// The expected output with the case's own name: at its relative path below the option `golden`, or
    /// without that option the case itself. No other folder is searched.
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
