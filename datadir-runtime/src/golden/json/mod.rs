//! JSON with exact numbers.
//!
//! serde_json is not used for reading here. What it makes of a number depends on which of its
//! features the user's build happens to turn on, and without them it rounds some floats wrongly.

mod decimal;
mod difference;
mod parser;
mod value;

pub(super) use difference::{Tolerance, differences};
pub(super) use parser::parse;
