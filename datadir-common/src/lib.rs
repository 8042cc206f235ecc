//! Code that datadir needs both while compiling and while running.
//!
//! `each` lists its cases at both times, and the two lists must agree. This crate has no public
//! interface: it may change at any time. Depend on `datadir-runtime` instead.

#[doc(hidden)]
pub mod cases;
#[doc(hidden)]
pub mod paths;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod wildcard;
