//! Parses and compares JSON, with exact numbers.
//!
//! This module has its own parser and number type, because how serde_json reads a number depends on
//! which of its features the user's build enables, and by default it rounds some floats
//! incorrectly. Enabling those features here would change the output of the user's own code.

mod decimal;
mod difference;
mod object;
mod parser;
mod path;
mod value;

#[cfg(test)]
mod tests;

pub use difference::{Tolerance, differences};
pub use parser::parse;
pub use path::{JsonPath, redact};
