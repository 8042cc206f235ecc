//! The JSON methods of `Golden`.

use datadir_fs::error::Error;
use serde::Serialize;

use super::compare;
use crate::builder::Golden;
use crate::options::Assertion;

impl Golden {
    /// Allows two numbers in [`assert_json`](Self::assert_json) to differ by at most `tolerance`.
    ///
    /// The tolerance does not apply if both numbers are written as integers. The comparison panics
    /// if `tolerance` is negative or not finite.
    ///
    /// This method requires the `json` feature.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // thirds.json contains [0.333, 0.667].
    /// datadir.golden("thirds.json").abs_tolerance(0.001).assert_json(&[1.0 / 3.0, 2.0 / 3.0]);
    /// ```
    pub fn abs_tolerance(mut self, tolerance: f64) -> Self {
        self.spec.options.abs_tolerance = Some(tolerance);
        self
    }

    /// Allows two numbers in [`assert_json`](Self::assert_json) to differ by at most `tolerance`
    /// times the larger magnitude.
    ///
    /// The tolerance does not apply if both numbers are written as integers. If you also set
    /// [`abs_tolerance`](Self::abs_tolerance), meeting either tolerance is enough. The comparison
    /// panics if `tolerance` is negative or not finite.
    ///
    /// This method requires the `json` feature.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // distances.json contains [1.5e11, 3.84e8]. Each number may be off by 1%.
    /// datadir.golden("distances.json").rel_tolerance(0.01).assert_json(&[1.496e11, 3.844e8]);
    /// ```
    pub fn rel_tolerance(mut self, tolerance: f64) -> Self {
        self.spec.options.rel_tolerance = Some(tolerance);
        self
    }

    /// Hides the values at `path` from [`assert_json`](Self::assert_json), which compares, shows
    /// and stores them as `"[redacted]"`.
    ///
    /// Use this for values that are different in every run, or that must not be committed. It is
    /// still a mismatch if only the output or only the golden file has a value at that path. If the
    /// golden file already contains the real value, the next update removes it. Call this method
    /// once for each path.
    ///
    /// Write the path as a failure message shows it, such as `.items[3].price` or `.[0]["a b"]`. An
    /// empty `[]` selects every element of an array or every value of an object. A failure message
    /// shortens very long keys, but here they must be written in full.
    ///
    /// This method requires the `json` feature.
    ///
    /// # Panics
    ///
    /// Panics if the path is malformed.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // session.json contains {"token": "[redacted]", "user": "ann"}.
    /// let session = serde_json::json!({"user": "ann", "token": std::process::id()});
    /// datadir.golden("session.json").redact(".token").assert_json(&session);
    /// ```
    #[track_caller]
    pub fn redact(mut self, path: impl AsRef<str>) -> Self {
        self.spec.test.or_panic(compare::parse_redaction(path.as_ref()));
        self.spec.options.redactions.push(path.as_ref().to_owned());
        self
    }

    /// Asserts that `actual`, serialized as JSON, equals the JSON in the golden file.
    ///
    /// Key order, whitespace and the file's encoding are ignored. Numbers are compared as exact
    /// decimals, so `1` equals `1.0`. NaN and the infinities are serialized as `null`. A mismatch
    /// lists the paths that differ. An update writes indented JSON with sorted keys.
    ///
    /// This method requires the `json` feature.
    ///
    /// # Panics
    ///
    /// Panics if `actual` cannot be serialized, or if its JSON has duplicate keys or is nested too
    /// deeply. Unless the golden file is being updated, also panics if the values differ, or if the
    /// file is missing or is not valid JSON. See also the
    /// [panics that all comparisons share](Self#panics).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // sizes.json contains [1, 2.5]. How the file is formatted does not matter.
    /// let sizes = vec![1.0, 2.5];
    /// datadir.golden("sizes.json").assert_json(&sizes);
    /// ```
    #[track_caller]
    pub fn assert_json(self, actual: &(impl Serialize + ?Sized)) {
        let serialize_error =
            |error| Error::invalid_input(format!("cannot serialize the output as JSON: {error}"));
        let output =
            self.spec.test.or_panic(serde_json::to_string(actual).map_err(serialize_error));
        self.run(Assertion::Json, |check| compare::json(&check, &output));
    }
}
