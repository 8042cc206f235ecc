//! JSON with exact numbers.
//!
//! The parser and the numbers are our own. What serde_json makes of a number depends on which of its
//! features the user's build happens to turn on, and without them it rounds some floats wrongly. To
//! turn them on would change the output of the user's own code.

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
