//! Lists the differences between two JSON values.

use super::decimal::Decimal;
use super::path::{JsonPath, PathStep};
use super::value::Value;

/// The maximum number of differences that are listed.
const MAX_SHOWN: usize = 50;
/// The maximum number of characters that are shown of one value or key.
const WIDTH: usize = 80;

/// How much two numbers may differ and still count as equal.
pub struct Tolerance {
    absolute: Decimal,
    relative: Decimal,
}

impl Tolerance {
    /// Creates a tolerance. Each argument is read as the decimal that the user wrote, not as its
    /// binary approximation, so that 1.0 and 1.1 are within 0.1 of each other.
    pub fn new(absolute: f64, relative: f64) -> Self {
        let as_written = |tolerance: f64| Decimal::parse(&format!("{tolerance:e}"));
        Self { absolute: as_written(absolute), relative: as_written(relative) }
    }

    fn allows(&self, one: &Decimal, other: &Decimal) -> bool {
        let limits =
            [&self.absolute, &one.abs_product(&self.relative), &other.abs_product(&self.relative)];
        limits.iter().any(|limit| one.is_within(limit, other))
    }
}

/// Returns one line for each difference, up to `MAX_SHOWN`, or an empty string if the values are
/// equal within the tolerance.
pub fn differences(expected: &Value, actual: &Value, tolerance: &Tolerance) -> String {
    let mut comparison =
        Comparison { tolerance, path: JsonPath::default(), lines: Vec::new(), count: 0 };
    comparison.compare(expected, actual);
    if comparison.count > MAX_SHOWN {
        let more = comparison.count - MAX_SHOWN;
        let noun = if more == 1 { "difference" } else { "differences" };
        comparison.lines.push(format!("(and {more} more {noun})"));
    }
    comparison.lines.join("\n")
}

struct Comparison<'a> {
    tolerance: &'a Tolerance,
    path: JsonPath,
    lines: Vec<String>,
    count: usize,
}

impl Comparison<'_> {
    fn compare(&mut self, expected: &Value, actual: &Value) {
        match (expected, actual) {
            _ if expected == actual => {}
            (Value::Array(old), Value::Array(new)) => {
                for index in 0..old.len().max(new.len()) {
                    self.descend(PathStep::Index(index), old.get(index), new.get(index));
                }
            }
            (Value::Object(old), Value::Object(new)) => {
                let mut keys: Vec<&str> =
                    old.iter().chain(new.iter()).map(|(key, _)| key).collect();
                keys.sort();
                keys.dedup();
                for key in keys {
                    self.descend(PathStep::Key(excerpt(key, 0)), old.get(key), new.get(key));
                }
            }
            (Value::Number(old), Value::Number(new)) => self.compare_numbers(old, new),
            _ => self.report(Some(expected), Some(actual), ""),
        }
    }

    fn descend(&mut self, step: PathStep, expected: Option<&Value>, actual: Option<&Value>) {
        self.path.steps.push(step);
        match (expected, actual) {
            (Some(expected), Some(actual)) => self.compare(expected, actual),
            _ => self.report(expected, actual, ""),
        }
        self.path.steps.pop();
    }

    fn compare_numbers(&mut self, expected: &str, actual: &str) {
        let old = Decimal::parse(expected);
        let new = Decimal::parse(actual);
        if old == new {
            return;
        }
        let is_integer = |written: &str| !written.contains(['.', 'e', 'E']);
        let remark = if !self.tolerance.allows(&old, &new) {
            ""
        } else if is_integer(expected) && is_integer(actual) {
            " (no tolerance applies to two integers)"
        } else {
            return;
        };
        self.report(Some(&Value::Number(expected)), Some(&Value::Number(actual)), remark);
    }

    fn report(&mut self, expected: Option<&Value>, actual: Option<&Value>, remark: &str) {
        self.count += 1;
        if self.count > MAX_SHOWN {
            return;
        }
        let expected = expected.map_or("nothing".into(), Value::on_one_line);
        let actual = actual.map_or("nothing".into(), Value::on_one_line);
        // If both values start with the same long text, skip ahead to just before they differ.
        let same = expected.chars().zip(actual.chars()).take_while(|(old, new)| old == new).count();
        let start = if same < WIDTH * 3 / 4 { 0 } else { same - WIDTH / 4 };
        let expected = excerpt(&expected, start);
        let actual = excerpt(&actual, start);
        self.lines.push(format!("{}: expected {expected}, got {actual}{remark}", self.path));
    }
}

/// Returns at most [`WIDTH`] characters of `text`, starting at the character index `start`.
fn excerpt(text: &str, start: usize) -> String {
    let mut part = String::new();
    if start > 0 {
        part.push('…');
    }
    let mut chars = text.chars().skip(start);
    part.extend(chars.by_ref().take(WIDTH));
    if chars.next().is_some() {
        part.push('…');
    }
    part
}
