//! Whether a returned value is a success, without consuming it as `Termination::report` would.

use std::convert::Infallible;
use std::fmt::Debug;
use std::ops::Deref;
use std::process::ExitCode;

/// What the harness will make of a returned value.
pub enum Outcome {
    Success,
    Failure {
        /// What it will print of an `Err`.
        error: String,
    },
    Unknown,
}

/// `ReturnValue::of(&value).verdict()` takes the first method that fits the value's type, going through `Deref`:
/// the one for `()`, then the one for std's other types, then the one for all the rest.
pub struct ReturnValue<'a, T>(StdType<'a, T>);

impl<'a, T> ReturnValue<'a, T> {
    /// For the value that a test returned.
    pub fn of(value: &'a T) -> Self {
        Self(StdType(value))
    }
}

impl ReturnValue<'_, ()> {
    /// Coming first, this also settles the type of an `impl Termination` whose body only diverges.
    pub fn outcome(&self) -> Outcome {
        Outcome::Success
    }
}

impl<'a, T> Deref for ReturnValue<'a, T> {
    type Target = StdType<'a, T>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// A value that may be one of the standard library's `Termination` types.
pub struct StdType<'a, T>(&'a T);

impl<T: StdTermination> StdType<'_, T> {
    /// By the rule of its `Termination`.
    pub fn outcome(&self) -> Outcome {
        self.0.outcome()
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
    pub fn outcome(&self) -> Outcome {
        Outcome::Unknown
    }
}

/// The standard library's `Termination` types.
pub trait StdTermination {
    /// What it would report.
    fn outcome(&self) -> Outcome;
}

impl StdTermination for () {
    fn outcome(&self) -> Outcome {
        Outcome::Success
    }
}

impl StdTermination for Infallible {
    fn outcome(&self) -> Outcome {
        match *self {}
    }
}

impl StdTermination for ExitCode {
    fn outcome(&self) -> Outcome {
        if *self == Self::SUCCESS {
            Outcome::Success
        } else {
            Outcome::Failure { error: String::new() }
        }
    }
}

impl<T: StdTermination, E: Debug> StdTermination for Result<T, E> {
    fn outcome(&self) -> Outcome {
        match self {
            Ok(value) => value.outcome(),
            Err(error) => Outcome::Failure { error: format!("{error:?}") },
        }
    }
}
