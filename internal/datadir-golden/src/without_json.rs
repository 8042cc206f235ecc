//! Stand-ins for the methods of the feature `json`, so that without it the compiler names the feature.
//!
//! Their bound never holds. It stands on the `impl`, and not on the method, so that a method of the
//! same name from a user's own trait is still found.

#![allow(missing_docs, reason = "these stubs cannot be called")]

use crate::builder::Golden;

/// The lifetime keeps the compiler from refusing the bound here, where it is written.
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
