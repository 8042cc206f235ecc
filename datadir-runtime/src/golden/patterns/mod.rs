//! Text with wildcards: its syntax, matching it, and rewriting it for new output.

pub(super) mod align;
pub(super) mod bytes;
mod index;
pub(super) mod matching;
mod pairing;
pub(super) mod rewrite;
pub(super) mod syntax;
pub(super) mod transcript;
