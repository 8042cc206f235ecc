//! Whether a returned value is a success, without consuming it as `Termination::report` would.

use std::convert::Infallible;
use std::fmt::Debug;
use std::ops::Deref;
use std::process::ExitCode;

/// What the harness will make of a returned value.
pub enum Verdict {
    Success,
    Failure {
        /// What it will print of an `Err`.
        error: String,
    },
    Unknown,
}

/// `Judge::of(&value).verdict()` takes the first method that fits the value's type, going through `Deref`:
/// the one for `()`, then the one for std's other types, then the one for all the rest.
pub struct Judge<'a, T>(StdType<'a, T>);

impl<'a, T> Judge<'a, T> {
    /// For the value that a test returned.
    pub fn of(value: &'a T) -> Self {
        Self(StdType(value))
    }
}

impl Judge<'_, ()> {
    /// Coming first, this also settles the type of an `impl Termination` whose body only diverges.
    pub fn verdict(&self) -> Verdict {
        Verdict::Success
    }
}

impl<'a, T> Deref for Judge<'a, T> {
    type Target = StdType<'a, T>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// A value that may be one of the standard library's `Termination` types.
pub struct StdType<'a, T>(&'a T);

impl<T: StdTermination> StdType<'_, T> {
    /// By the rule of its `Termination`.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict()
    }
}

impl<T> Deref for StdType<'_, T> {
    type Target = UnknownType;

    fn deref(&self) -> &UnknownType {
        &UnknownType
    }
}

/// A user's own `Termination`, or a value for another macro to check.
pub struct UnknownType;

impl UnknownType {
    /// Only others can tell.
    pub fn verdict(&self) -> Verdict {
        Verdict::Unknown
    }
}

/// The standard library's `Termination` types.
pub trait StdTermination {
    /// What it would report.
    fn verdict(&self) -> Verdict;
}

impl StdTermination for () {
    fn verdict(&self) -> Verdict {
        Verdict::Success
    }
}

impl StdTermination for Infallible {
    fn verdict(&self) -> Verdict {
        match *self {}
    }
}

impl StdTermination for ExitCode {
    fn verdict(&self) -> Verdict {
        if *self == Self::SUCCESS {
            Verdict::Success
        } else {
            Verdict::Failure { error: String::new() }
        }
    }
}

impl<T: StdTermination, E: Debug> StdTermination for Result<T, E> {
    fn verdict(&self) -> Verdict {
        match self {
            Ok(value) => value.verdict(),
            Err(error) => Verdict::Failure { error: format!("{error:?}") },
        }
    }
}
