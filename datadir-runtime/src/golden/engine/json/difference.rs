//! Where two JSON values differ.

use super::decimal::Decimal;
use super::path::{JsonPath, PathStep};
use super::value::Value;

const MOST_SHOWN: usize = 50;
/// Characters shown of one value or key.
const WIDTH: usize = 80;

pub struct Tolerance {
    absolute: Decimal,
    relative: Decimal,
}

impl Tolerance {
    /// Each is taken as it was written, so that 1.0 and 1.1 are within 0.1 of each other.
    pub fn new(absolute: f64, relative: f64) -> Self {
        let as_written = |tolerance: f64| Decimal::parse(&format!("{tolerance:e}"));
        Self { absolute: as_written(absolute), relative: as_written(relative) }
    }

    fn spans(&self, one: &Decimal, other: &Decimal) -> bool {
        let limits = [&self.absolute, &one.times(&self.relative), &other.times(&self.relative)];
        limits.iter().any(|limit| one.is_within(limit, other))
    }
}

/// One line for each of the first few; empty if the values are equal.
pub fn differences(expected: &Value, actual: &Value, tolerance: &Tolerance) -> String {
    let mut walk = Walk { tolerance, path: JsonPath::default(), lines: Vec::new(), count: 0 };
    walk.compare(expected, actual);
    if walk.count > MOST_SHOWN {
        walk.lines.push(format!("(and {} more differences)", walk.count - MOST_SHOWN));
    }
    walk.lines.join("\n")
}

struct Walk<'a> {
    tolerance: &'a Tolerance,
    path: JsonPath,
    lines: Vec<String>,
    count: usize,
}

impl Walk<'_> {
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
                    self.descend(PathStep::Key(cut(key, 0)), old.get(key), new.get(key));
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
        let remark = if !self.tolerance.spans(&old, &new) {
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
        if self.count > MOST_SHOWN {
            return;
        }
        let expected = expected.map_or("nothing".into(), Value::on_one_line);
        let actual = actual.map_or("nothing".into(), Value::on_one_line);
        // Two long strings or numbers are shown from just before where they part.
        let same = expected.chars().zip(actual.chars()).take_while(|(old, new)| old == new).count();
        let start = if same < WIDTH * 3 / 4 { 0 } else { same - WIDTH / 4 };
        let expected = cut(&expected, start);
        let actual = cut(&actual, start);
        self.lines.push(format!("{}: expected {expected}, got {actual}{remark}", self.path));
    }
}

/// At most [`WIDTH`] characters, from the one with the index `start`.
fn cut(text: &str, start: usize) -> String {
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
