//! Stand-ins for the methods of the feature `json`, so that without it the compiler names the feature.
//!
//! Their bound never holds. It stands on the `impl`, and not on the method, so that a method of the
//! same name from a user's own trait is still found.

#![allow(missing_docs, reason = "these stubs cannot be called")]

use super::case::Case;
use super::data_dir::DataDir;

/// The lifetime keeps the compiler from refusing the bound here, where it is written.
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
