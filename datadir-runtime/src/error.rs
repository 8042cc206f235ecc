//! The one error type.

use std::path::Path;
use std::{fmt, io};

use datadir_common::wildcard::WalkError;

use crate::message::{Message, message};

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
    message: Message,
    /// The test lacks an input or uses datadir wrongly, so this says nothing of the code under test.
    is_setup_error: bool,
}

impl Error {
    pub(crate) fn new(kind: io::ErrorKind, message: impl Into<Message>) -> Self {
        Self { kind, message: message.into(), is_setup_error: false }
    }

    /// A request that datadir will not carry out.
    pub(crate) fn refusal(message: impl Into<Message>) -> Self {
        Self::new(io::ErrorKind::InvalidInput, message)
    }

    /// A key, a pattern or an option that is not valid.
    pub(crate) fn misuse(message: impl Into<Message>) -> Self {
        Self { is_setup_error: true, ..Self::refusal(message) }
    }

    /// An input that is not there.
    pub(crate) fn miss(message: impl Into<Message>) -> Self {
        Self { is_setup_error: true, ..Self::new(io::ErrorKind::NotFound, message) }
    }

    /// An input that leads nowhere. It is not `NotFound`, which callers may take for a plain miss.
    pub(crate) fn broken_symlink(message: impl Into<Message>) -> Self {
        Self { is_setup_error: true, ..Self::new(io::ErrorKind::Other, message) }
    }

    pub(crate) fn io(action: &str, path: &Path, cause: &io::Error) -> Self {
        Self::new(cause.kind(), message!("cannot {action} {path}: {cause}", path))
    }

    /// The same error, with one more line.
    pub(crate) fn with_line(mut self, line: impl Into<Message>) -> Self {
        self.message.push_line(line);
        self
    }

    /// In place of `Clone`, which would be public.
    pub(crate) fn duplicate(&self) -> Self {
        Self { message: self.message.clone(), ..*self }
    }

    pub(crate) fn message(&self) -> &Message {
        &self.message
    }

    pub(crate) fn is_not_found(&self) -> bool {
        self.kind == io::ErrorKind::NotFound
    }

    pub(crate) fn is_setup_error(&self) -> bool {
        self.is_setup_error
    }

    /// Whether `words` are in the message, other than within a name.
    pub(crate) fn mentions(&self, words: &str) -> bool {
        self.message.appears_outside_names(self.message.text(), words)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message.text())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}

impl From<WalkError> for Error {
    fn from(WalkError { action, path, cause }: WalkError) -> Self {
        let error = Self::io(action, &path, &cause);
        if path.is_symlink() && !path.exists() {
            Self::broken_symlink(error.message)
        } else {
            error
        }
    }
}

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
        self.map_err(|cause| Error::io(action, path, &cause))
    }
}
