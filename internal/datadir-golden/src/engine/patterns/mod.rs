//! Parses and matches patterns, which are texts with wildcards, and rewrites them for new output.
//!
//! Regular expressions are not used, because they cannot match lines in any order. They also cannot
//! report which lines of a failed match still match, which both a diff and an update need to know.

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
