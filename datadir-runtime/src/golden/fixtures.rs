//! The methods that this feature adds to the fixtures.

use std::path::Path;

use super::{Golden, record};
use crate::context::or_panic;
use crate::{Case, DataDir};

impl DataDir {
    /// The expected output stored under `key`: always the checked-in file, also in copy mode. It is
    /// found below the option `golden`, or without that by the search order.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_text("Hello\n");
    /// ```
    pub fn golden(&self, key: impl AsRef<Path>) -> Golden {
        Golden::new(&self.test, key.as_ref())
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
        or_panic(record::replay_or_record(&self.test, key.as_ref(), Box::new(|| make().into())))
    }

    /// The file's JSON, deserialised, however the file was saved. It needs the feature `json`.
    /// A fault panics with the path, the line and the column.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert_eq!(datadir.read_json::<Vec<f64>>("sizes.json"), [1.0, 2.5]);
    /// ```
    #[cfg(feature = "json")]
    #[track_caller]
    pub fn read_json<T: serde::de::DeserializeOwned>(&self, key: impl AsRef<Path>) -> T {
        or_panic(crate::disk::text::read_json(&or_panic(self.to_read(key.as_ref()))))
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
        Golden::of_case(&self.test, self.file.file_name())
    }

    /// The file's JSON, as [`DataDir::read_json`](crate::DataDir::read_json) gives it.
    ///
    /// ```
    /// fn total(case: &datadir_runtime::Case) -> f64 {
    ///     case.read_json::<Vec<f64>>().iter().sum()
    /// }
    /// ```
    #[cfg(feature = "json")]
    #[track_caller]
    pub fn read_json<T: serde::de::DeserializeOwned>(&self) -> T {
        or_panic(crate::disk::text::read_json(&or_panic(self.to_read())))
    }
}
