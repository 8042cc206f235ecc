//! The error type that datadir uses internally.

use std::path::Path;
use std::{fmt, io};

use datadir_common::wildcard::WalkError;

use crate::incomplete::Incomplete;
use crate::message;
use crate::message::Message;

/// A `Result` whose error type defaults to [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error with a complete message. The runtime wraps it in its public `Error`.
#[derive(Clone)]
pub struct Error {
    kind: io::ErrorKind,
    /// The message is boxed to keep every `Result` small.
    message: Box<Message>,
    is_setup_error: bool,
}

impl Error {
    /// Creates an error that is not a [setup error](Self::is_setup_error).
    pub fn new(kind: io::ErrorKind, message: impl Into<Message>) -> Self {
        Self { kind, message: Box::new(message.into()), is_setup_error: false }
    }

    /// Creates an error for an operation that datadir refuses to perform.
    pub fn invalid_input(message: impl Into<Message>) -> Self {
        Self::new(io::ErrorKind::InvalidInput, message)
    }

    /// Creates a setup error for an invalid key, pattern or option.
    pub fn usage(message: impl Into<Message>) -> Self {
        Self { is_setup_error: true, ..Self::invalid_input(message) }
    }

    /// Creates a setup error for test data that does not exist.
    pub fn missing_input(message: impl Into<Message>) -> Self {
        Self { is_setup_error: true, ..Self::new(io::ErrorKind::NotFound, message) }
    }

    /// Creates a setup error for an input that is a broken symlink.
    ///
    /// Its kind is not `NotFound`, because callers may treat that as an ordinary missing file.
    pub fn broken_symlink(symlink: &Path, mut message: Message) -> Self {
        if let Some(cause) = Incomplete::check_ancestors(symlink) {
            message.push_line(message!("hint: {cause}", cause = cause.describe()));
        }
        Self { is_setup_error: true, ..Self::new(io::ErrorKind::Other, message) }
    }

    /// Creates an error with the message "cannot `action` `path`: `cause`".
    pub fn io(action: &str, path: &Path, cause: &io::Error) -> Self {
        Self::new(cause.kind(), message!("cannot {action} {path}: {cause}", path))
    }

    /// Appends a line, such as a hint, to the message.
    pub fn with_line(mut self, line: impl Into<Message>) -> Self {
        self.message.push_line(line);
        self
    }

    /// Returns the corresponding kind of I/O error.
    pub fn kind(&self) -> io::ErrorKind {
        self.kind
    }

    /// Returns the message, including any hints.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// Returns whether the error's kind is `NotFound`.
    pub fn is_not_found(&self) -> bool {
        self.kind == io::ErrorKind::NotFound
    }

    /// Returns whether the test is missing an input or uses datadir incorrectly. Such an error says
    /// nothing about the code under test.
    pub fn is_setup_error(&self) -> bool {
        self.is_setup_error
    }

    /// Returns whether `words` appears in the message, other than inside a path, key or test name.
    /// The requested key does count if `words` contains all of it.
    pub fn mentions(&self, words: &str) -> bool {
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
            Self::broken_symlink(&path, *error.message)
        } else {
            error
        }
    }
}

/// Adds the failed action and its path to an I/O error.
pub trait Context<T> {
    /// Converts an I/O error with [`Error::io`].
    fn context(self, action: &str, path: &Path) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn context(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::io(action, path, &cause))
    }
}
