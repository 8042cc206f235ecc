//! What datadir's macros, its runtime and `cargo datadir` must agree on.
//!
//! `each` lists its cases both while compiling and while running, and the command reads the journals
//! that the runtime writes. This crate has no public interface: it may change at any time. Depend on
//! `datadir-runtime` instead.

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
