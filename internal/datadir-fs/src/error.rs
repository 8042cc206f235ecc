//! The one error type.

use std::path::Path;
use std::{fmt, io};

use datadir_common::wildcard::WalkError;

use crate::message;
use crate::message::Message;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error with a complete message. The runtime wraps it in its public `Error`.
#[derive(Clone)]
pub struct Error {
    kind: io::ErrorKind,
    message: Message,
    /// The test lacks an input or uses datadir wrongly, so this says nothing of the code under test.
    is_setup_error: bool,
}

impl Error {
    pub fn new(kind: io::ErrorKind, message: impl Into<Message>) -> Self {
        Self { kind, message: message.into(), is_setup_error: false }
    }

    /// A request that datadir will not carry out.
    pub fn invalid_input(message: impl Into<Message>) -> Self {
        Self::new(io::ErrorKind::InvalidInput, message)
    }

    /// A key, a pattern or an option that is not valid.
    pub fn usage(message: impl Into<Message>) -> Self {
        Self { is_setup_error: true, ..Self::invalid_input(message) }
    }

    /// An input that is not there.
    pub fn missing_input(message: impl Into<Message>) -> Self {
        Self { is_setup_error: true, ..Self::new(io::ErrorKind::NotFound, message) }
    }

    /// An input that leads nowhere. It is not `NotFound`, which callers may take for a plain miss.
    pub fn broken_symlink(message: impl Into<Message>) -> Self {
        Self { is_setup_error: true, ..Self::new(io::ErrorKind::Other, message) }
    }

    pub fn io(action: &str, path: &Path, cause: &io::Error) -> Self {
        Self::new(cause.kind(), message!("cannot {action} {path}: {cause}", path))
    }

    /// The same error, with one more line.
    pub fn with_line(mut self, line: impl Into<Message>) -> Self {
        self.message.push_line(line);
        self
    }

    pub fn kind(&self) -> io::ErrorKind {
        self.kind
    }

    pub fn message(&self) -> &Message {
        &self.message
    }

    pub fn is_not_found(&self) -> bool {
        self.kind == io::ErrorKind::NotFound
    }

    pub fn is_setup_error(&self) -> bool {
        self.is_setup_error
    }

    /// Whether `words` are in the message, other than within a name.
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
            Self::broken_symlink(error.message)
        } else {
            error
        }
    }
}

pub trait Context<T> {
    /// Turns a failure into "cannot `action` `path`: cause".
    fn context(self, action: &str, path: &Path) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn context(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::io(action, path, &cause))
    }
}
