//! Stubs for the methods of the `json` feature, so that calling one without the feature gives a
//! compile error that names the feature.
//!
//! The stubs have a trait bound that is never satisfied. The bound is on the `impl` instead of the
//! method, so that a method with the same name from one of the user's traits is still found.

#![allow(missing_docs, reason = "these stubs cannot be called")]

use super::case::Case;
use super::data_dir::DataDir;

/// A trait that nothing implements. Without the lifetime, the compiler would reject the `impl`
/// blocks below, instead of the calls of their methods.
#[diagnostic::on_unimplemented(
    message = "this method needs the feature `json` of datadir-runtime",
    label = "add `features = [\"json\"]` to that dependency in Cargo.toml"
)]
pub trait FeatureJson<'a> {}

#[doc(hidden)]
impl DataDir
where
    for<'a> Self: FeatureJson<'a>,
{
    pub fn read_json(&self) {}
}

#[doc(hidden)]
impl Case
where
    for<'a> Self: FeatureJson<'a>,
{
    pub fn read_json(&self) {}
}
