//! The one error type.

use std::cell::RefCell;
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
    /// With a [`MARK`] before and after each name in it.
    message: String,
}

/// Sets names (paths, keys, the test's own) apart from the words of a message, and is never shown.
/// Without it, `#[should_panic(expected = "overflow")]` would pass because `overflow.bin` is missing.
pub(crate) const MARK: char = '\0';

thread_local! {
    static LAST_SHOWN: RefCell<Option<Error>> = const { RefCell::new(None) };
}

/// Any name, for a message.
pub(crate) fn named(name: &dyn fmt::Display) -> String {
    format!("{MARK}{name}{MARK}")
}

/// The key that was asked for, in quotes. Unlike other names, the whole of it counts as said.
pub(crate) fn named_key(key: &Path) -> String {
    format!("{MARK}{}{MARK}", quoted(key))
}

/// A relative path as one writes it in a test: in quotes, and with `/` on Windows too.
pub(crate) fn quoted(path: &Path) -> String {
    let quoted = format!("{path:?}");
    if cfg!(windows) { quoted.replace(r"\\", "/") } else { quoted }
}

pub(crate) trait Shown {
    /// The path, for a message. A relative one has `/` on every system, as a key does.
    fn shown(&self) -> String;
}

impl Shown for Path {
    fn shown(&self) -> String {
        match cfg!(windows) && self.is_relative() {
            true => named(&self.to_string_lossy().replace('\\', "/")),
            false => named(&self.display()),
        }
    }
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
        Self::new(cause.kind(), format!("cannot {action} {}: {cause}", path.shown()))
    }

    /// For an error whose message already names its path.
    pub(crate) fn described(cause: &io::Error) -> Self {
        Self::new(cause.kind(), cause.to_string())
    }

    /// The same error, with one more line.
    #[cfg(feature = "golden")]
    pub(crate) fn and(self, line: &str) -> Self {
        Self::new(self.kind, format!("{}\n{line}", self.message))
    }

    pub(crate) fn is_miss(&self) -> bool {
        self.kind == io::ErrorKind::NotFound
    }

    /// The error behind a panic on this thread, with the panic's whole message. It is found whether
    /// the library panicked or the test called `unwrap`, as both have just shown it.
    pub(crate) fn behind(panic_message: &str) -> Option<Self> {
        let error = LAST_SHOWN.take()?;
        let plain = error.message.replace(MARK, "");
        let message = panic_message.replace(&plain, &error.message);
        panic_message.contains(&plain).then(|| Self::new(error.kind, message))
    }

    /// Whether `text` is in the message, other than within a path, the test's name or a part of the key.
    pub(crate) fn says(&self, text: &str) -> bool {
        let (mut plain, mut names) = (String::new(), Vec::new());
        for (index, part) in self.message.split(MARK).enumerate() {
            let is_whole_key = part.starts_with('"') && text.len() + 2 >= part.len();
            if index % 2 == 1 && !is_whole_key {
                names.push(plain.len()..plain.len() + part.len());
            }
            plain.push_str(part);
        }
        plain.match_indices(text).any(|(start, _)| {
            !names.iter().any(|name| name.start <= start && start + text.len() <= name.end)
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let _ = LAST_SHOWN
            .try_with(|last| last.replace(Some(Self::new(self.kind, self.message.clone()))));
        formatter.write_str(&self.message.replace(MARK, ""))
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
