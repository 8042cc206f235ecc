//! Text with wildcards: its syntax, matching it, and rewriting it for new output.
//!
//! The matcher is our own because a regular expression has no `unordered`, and cannot say which lines
//! of a failed match still fit, which a diff and an update both need.

pub(super) mod index;
pub(super) mod line;
mod matcher;
mod matching;
pub(super) mod pairing;
mod raw_bytes;
mod renumber;
mod rewrite;
mod substrings;
mod text_pattern;
mod tokens;
mod transcript;

#[cfg(test)]
mod tests;

pub use matcher::Matcher;
pub use tokens::{Tokens, is_variable_name};
pub use transcript::Transcript;
