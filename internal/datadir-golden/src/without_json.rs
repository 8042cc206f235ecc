//! Stubs for the methods that require the `json` feature, so that calling one without the feature
//! causes a compile error that names it.
//!
//! The stubs have a trait bound that is never satisfied. The bound is on the `impl` block instead
//! of the methods, so that a method with the same name in a user's own trait can still be called.

#![allow(missing_docs, reason = "these stubs cannot be called")]

use crate::builder::Golden;

/// A trait that nothing implements. Its lifetime parameter stops the compiler from rejecting the
/// bound where it is declared, so the error appears at the call instead.
#[diagnostic::on_unimplemented(
    message = "this method needs the feature `json` of datadir-runtime",
    label = "add `features = [\"json\"]` to that dependency in Cargo.toml"
)]
pub trait FeatureJson<'a> {}

#[doc(hidden)]
impl Golden
where
    for<'a> Self: FeatureJson<'a>,
{
    pub fn abs_tolerance(self) {}
    pub fn rel_tolerance(self) {}
    pub fn redact(self) {}
    pub fn assert_json(self) {}
}
