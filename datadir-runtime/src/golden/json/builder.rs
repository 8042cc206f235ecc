//! The methods of `Golden` for JSON.

use serde::Serialize;

use super::compare;
use crate::Golden;
use crate::error::Error;
use crate::golden::options::Call;

impl Golden {
    /// For JSON: two numbers may differ by this much, unless both are written as integers.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("sizes.json").abs_tolerance(0.01).assert_json(&[1.001, 2.5]);
    /// ```
    pub fn abs_tolerance(mut self, tolerance: f64) -> Self {
        self.spec.options.abs_tolerance = Some(tolerance);
        self
    }

    /// For JSON: two numbers may differ by this fraction of the larger, unless both are written as
    /// integers. With both tolerances, either suffices.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("sizes.json").rel_tolerance(0.01).assert_json(&[1.0, 2.51]);
    /// ```
    pub fn rel_tolerance(mut self, tolerance: f64) -> Self {
        self.spec.options.rel_tolerance = Some(tolerance);
        self
    }

    /// For JSON: whatever this path leads to is compared, and stored, as `"[redacted]"`. Both sides
    /// must still have a value there. Call it once for each path.
    ///
    /// Write the path as a mismatch does: `.items[3].price` or `.[0]["a b"]`. An empty `[]` goes to
    /// all that an array or an object holds.
    ///
    /// # Panics
    ///
    /// If the path is malformed.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("sizes.json").redact(".[1]").assert_json(&[1.0, 99.0]);
    /// ```
    #[track_caller]
    pub fn redact(mut self, path: impl AsRef<str>) -> Self {
        self.spec.test.or_panic(compare::parse_redaction(path.as_ref()));
        self.spec.options.redactions.push(path.as_ref().to_owned());
        self
    }

    /// Passes if the value, written as JSON, equals the file's. It needs the feature `json`.
    ///
    /// Key order, spacing and the file's encoding do not count. Numbers are compared as exact decimals,
    /// so `1` equals `1.0`. NaN and the infinities are written as `null`.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("sizes.json").assert_json(&[1.0, 2.5]);
    /// ```
    #[track_caller]
    pub fn assert_json(self, actual: &(impl Serialize + ?Sized)) {
        let unwritable =
            |error| Error::refusal(format!("cannot write the output as JSON: {error}"));
        let output = self.spec.test.or_panic(serde_json::to_string(actual).map_err(unwritable));
        self.run(Call::Json, |check| compare::json(&check, &output));
    }
}
