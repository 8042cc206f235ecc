//! The methods that the `json` feature adds.

use std::io::ErrorKind;
use std::path::Path;

use datadir_fs::error::{Error, Result};
use datadir_fs::{message, text};
use serde::de::DeserializeOwned;

use super::case::Case;
use super::data_dir::DataDir;

impl DataDir {
    /// Finds the data file `key` and deserializes it from JSON. This method requires the `json`
    /// feature.
    ///
    /// The file may be UTF-8, or UTF-16 with a byte-order mark.
    ///
    /// The last digit of a float may be wrong unless your package enables serde_json's
    /// `float_roundtrip` feature.
    ///
    /// # Panics
    ///
    /// Panics if the file is missing, or cannot be read or deserialized. For invalid JSON, the
    /// message gives the path, the line and the column.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// assert_eq!(datadir.read_json::<Vec<f64>>("sizes.json"), [1.0, 2.5]);
    /// ```
    #[track_caller]
    pub fn read_json<T: DeserializeOwned>(&self, key: impl AsRef<Path>) -> T {
        self.test.or_panic(self.read_by(key.as_ref(), read))
    }
}

impl Case {
    /// Deserializes the case's file from JSON, as [`DataDir::read_json`] does. This method requires
    /// the `json` feature.
    ///
    /// # Panics
    ///
    /// Panics if the file cannot be read or deserialized.
    ///
    /// # Examples
    ///
    /// ```
    /// fn total(case: &datadir_runtime::Case) -> f64 {
    ///     case.read_json::<Vec<f64>>().iter().sum()
    /// }
    /// ```
    #[track_caller]
    pub fn read_json<T: DeserializeOwned>(&self) -> T {
        self.test.or_panic(self.read_by(read))
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let (text, _) = text::decode_file(path, &datadir_fs::read(path)?)?;
    serde_json::from_str(&text).map_err(|error| {
        let line = error.line();
        let column = error.column();
        let cause = error.to_string().replace(&format!(" at line {line} column {column}"), "");
        let message =
            message!("cannot read {path} as JSON: line {line}, column {column}: {cause}", path);
        Error::new(ErrorKind::InvalidData, message)
    })
}
