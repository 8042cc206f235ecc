//! The one error type.

use std::path::Path;
use std::{fmt, io};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why data could not be found, read or copied.
///
/// The message names the action, the paths and the cause. `Debug` prints the same text as
/// `Display`, so `unwrap` and a test that returns `Err` read well. It converts to [`io::Error`],
/// with the cause's kind; a missing key is [`io::ErrorKind::NotFound`].
///
/// ```
/// use std::io;
///
/// let error = datadir_runtime::data_dir!().try_path("absent.txt").unwrap_err();
/// assert!(error.to_string().contains("absent.txt"));
/// assert_eq!(io::Error::from(error).kind(), io::ErrorKind::NotFound);
/// ```
pub struct Error {
    kind: io::ErrorKind,
    message: String,
}

impl Error {
    pub(crate) fn new(kind: io::ErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    /// A request that cannot be right, whatever is on disk.
    pub(crate) fn refusal(message: String) -> Self {
        Self::new(io::ErrorKind::InvalidInput, message)
    }

    pub(crate) fn io(action: &str, path: &Path, cause: &io::Error) -> Self {
        Self::new(cause.kind(), format!("cannot {action} {}: {cause}", path.display()))
    }

    /// For an error whose message already names its path.
    pub(crate) fn described(cause: &io::Error) -> Self {
        Self::new(cause.kind(), cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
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
        Self::new(error.kind, error)
    }
}

pub(crate) trait Context<T> {
    /// Turns a failure into "cannot `action` `path`: cause".
    fn context(self, action: &str, path: &Path) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn context(self, action: &str, path: &Path) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(cause) => Err(Error::io(action, path, &cause)),
        }
    }
}

/// The value, or a panic at the user's line.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
