//! Whether a returned value is a success, without consuming it as `Termination::report` would.

use std::convert::Infallible;
use std::ops::Deref;
use std::process::ExitCode;

/// `Judge::of(&value).passed()` takes the first method that fits the value's type, going through `Deref`:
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
    pub fn passed(&self) -> Option<bool> {
        Some(true)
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

impl<T: Verdict> StdType<'_, T> {
    /// Whether the harness will count it as a success.
    pub fn passed(&self) -> Option<bool> {
        Some(self.0.is_success())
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
    /// Always `None`.
    pub fn passed(&self) -> Option<bool> {
        None
    }
}

/// The standard library's `Termination` types.
pub trait Verdict {
    /// Whether it would report success.
    fn is_success(&self) -> bool;
}

impl Verdict for () {
    fn is_success(&self) -> bool {
        true
    }
}

impl Verdict for Infallible {
    fn is_success(&self) -> bool {
        match *self {}
    }
}

impl Verdict for ExitCode {
    fn is_success(&self) -> bool {
        *self == Self::SUCCESS
    }
}

impl<T: Verdict, E> Verdict for Result<T, E> {
    fn is_success(&self) -> bool {
        self.as_ref().is_ok_and(T::is_success)
    }
}
