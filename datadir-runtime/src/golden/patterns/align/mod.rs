//! Lines up expected lines with actual ones that do not match, for a diff or an update.
//!
//! The result depends on the two texts alone. No clock has a say in what an update stores.

mod any_order;
mod cheapest;
mod in_order;
mod ops;

pub use ops::LineOp;

use super::syntax::{Line, Pattern};

pub fn texts(expected: &[&str], actual: &[&str]) -> Vec<LineOp> {
    let literal =
        |(source, text): (usize, &&str)| Line::new(source, vec![(*text).to_owned()], false);
    let pattern: Vec<Line> = expected.iter().enumerate().map(literal).collect();
    in_order::align(&pattern, actual)
}

pub fn pattern(pattern: &Pattern, lines: &[&str], unordered: bool) -> Vec<LineOp> {
    if unordered {
        any_order::align(&pattern.lines, lines)
    } else {
        in_order::align(&pattern.lines, lines)
    }
}
