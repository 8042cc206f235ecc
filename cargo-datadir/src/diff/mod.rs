//! Shows how a pending change differs from the checkout, either on the screen or as a patch.

mod contents;
mod highlight;
mod hunks;
pub mod patch;
pub mod screen;
