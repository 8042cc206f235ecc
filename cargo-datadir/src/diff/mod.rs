//! How a pending change differs from the checkout: for the screen, and as a patch.

mod contents;
mod highlight;
mod hunks;
pub mod patch;
pub mod screen;
