//! Code that datadir's macros, its runtime and `cargo datadir` share, because they must agree on
//! its results.
//!
//! For example, the cases of `each` are listed both at compile time and at run time, and
//! `cargo datadir` reads the journals that the runtime writes.
//!
//! This crate has no public API and may change at any time. Depend on `datadir-runtime` instead.

#[doc(hidden)]
pub mod cases;
#[doc(hidden)]
pub mod fields;
#[doc(hidden)]
pub mod hash;
#[doc(hidden)]
pub mod journal;
#[doc(hidden)]
pub mod paths;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod wildcard;
