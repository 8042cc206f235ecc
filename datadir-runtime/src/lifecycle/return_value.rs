//! Determines whether a test's return value is a success. `Termination::report` cannot be used,
//! because it consumes the value, which the test must still return.

use std::convert::Infallible;
use std::fmt::Debug;
use std::ops::Deref;
use std::process::ExitCode;

/// The outcome that the test harness will derive from a return value.
pub enum Outcome {
    Success,
    Failure {
        /// The text that the harness will print for an `Err`.
        error: String,
    },
    Unknown,
}

/// A wrapper that selects an implementation of `outcome` by the type of a test's return value.
///
/// In `ReturnValue::of(&value).outcome()`, the compiler follows `Deref` until a method applies. It
/// tries `()` first, then the standard library's other `Termination` types, and finally a fallback
/// for any other type.
pub struct ReturnValue<'a, T>(StdType<'a, T>);

impl<'a, T> ReturnValue<'a, T> {
    /// Wraps the value that a test returned.
    pub fn of(value: &'a T) -> Self {
        Self(StdType(value))
    }
}

impl ReturnValue<'_, ()> {
    /// Returns a success. Because it is tried first, this also lets the compiler infer `()` for an
    /// `impl Termination` whose body never returns.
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
    /// Returns the outcome that the value's `Termination` implementation would report.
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

/// The fallback for a user's own `Termination` type, or for a value that another macro checks.
pub struct UnknownType;

impl UnknownType {
    /// Returns [`Outcome::Unknown`].
    pub fn outcome(&self) -> Outcome {
        Outcome::Unknown
    }
}

/// The standard library's `Termination` types.
pub trait StdTermination {
    /// Returns the outcome that `Termination::report` would.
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
