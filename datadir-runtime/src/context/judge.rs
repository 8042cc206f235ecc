//! Whether a returned value is a success, without consuming it as `Termination::report` would.

use std::convert::Infallible;
use std::ops::Deref;
use std::process::ExitCode;

/// `Judge(&value).passed()` finds the method here if the type is known, and through `Deref` otherwise.
pub struct Judge<'a, T>(pub &'a T);

impl<T: Verdict> Judge<'_, T> {
    /// Whether the harness will count it as a success.
    pub fn passed(&self) -> Option<bool> {
        Some(self.0.is_success())
    }
}

impl<T> Deref for Judge<'_, T> {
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
