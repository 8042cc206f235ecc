//! The public error type.

use std::{fmt, io};

use crate::lifecycle;

/// The error returned when test data cannot be found, read or copied.
///
/// The message names the action, the paths and the cause. `Debug` prints the same text as
/// `Display`, so the output of `unwrap`, or of a test that returns `Err`, is easy to read.
///
/// An `Error` converts to an [`io::Error`] with the same [`io::ErrorKind`] as its cause. A key that
/// is not found has the kind [`io::ErrorKind::NotFound`].
///
/// # Examples
///
/// ```
/// use std::io;
///
/// let error = datadir_runtime::data_dir!().try_path("absent.txt").unwrap_err();
/// assert!(error.to_string().contains("absent.txt"));
/// assert_eq!(io::Error::from(error).kind(), io::ErrorKind::NotFound);
/// ```
pub struct Error(datadir_fs::error::Error);

impl Error {
    /// Converts an internal result to the public error type. If the running test is expected to
    /// fail, this also records the error, so that datadir can tell whether it caused the failure.
    pub(super) fn wrap<T>(result: datadir_fs::error::Result<T>) -> Result<T, Self> {
        result.inspect_err(lifecycle::record_error).map_err(Self)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, formatter)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::new(error.0.kind(), error)
    }
}
