//! Paths that select values in a JSON document.
//!
//! They have the syntax of jq, as in `.items[3].price` or `.[]["a b"]`.

use std::{fmt, mem};

use super::parser;
use super::value::{Value, quoted};

const REDACTED: &str = "[redacted]";

/// A path that selects any number of values in a JSON document.
#[derive(Default)]
pub struct JsonPath {
    pub(super) steps: Vec<PathStep>,
}

pub(super) enum PathStep {
    Key(String),
    Index(usize),
    /// The step `[]`, which selects every element of an array or every value of an object.
    Every,
}

impl JsonPath {
    /// Parses a path. The error says what is wrong with it.
    pub fn parse(text: &str) -> Result<Self, String> {
        if !text.starts_with('.') {
            return Err("it must start with `.`".into());
        }
        let mut steps = Vec::new();
        let mut rest = if text == "." { "" } else { text };
        while !rest.is_empty() {
            let (step, after) = parse_step(rest)?;
            steps.push(step);
            rest = after;
        }
        Ok(Self { steps })
    }

    /// Returns whether the path selects nothing in `value`, and so may be misspelled.
    ///
    /// A `[]` that reaches an empty array or object counts as a match, because the path is correct
    /// up to that point.
    pub fn matches_nothing(&self, value: &Value) -> bool {
        !matches_something(&self.steps, value)
    }
}

/// Replaces every value that one of the paths selects with `"[redacted]"`. Returns whether that
/// changed anything.
pub fn redact(value: &mut Value, paths: &[JsonPath]) -> bool {
    let mut has_changed = false;
    for path in paths {
        has_changed |= redact_at(&path.steps, value);
    }
    has_changed
}

/// Parses the step at the start of `text`, and returns it with the rest of the text.
fn parse_step(text: &str) -> Result<(PathStep, &str), String> {
    if let Some(inside) = text.strip_prefix('[').or(text.strip_prefix(".[")) {
        let (step, rest) = parse_in_brackets(inside)?;
        return match rest.strip_prefix(']') {
            Some(after) => Ok((step, after)),
            None => Err(format!(
                "at `{text}`, the brackets must contain an index, a key in double quotes, \
                 or nothing"
            )),
        };
    }
    let name_and_rest = text.strip_prefix('.').unwrap_or_default();
    let end = name_and_rest.find(['.', '[']).unwrap_or(name_and_rest.len());
    let (name, rest) = name_and_rest.split_at(end);
    if !is_plain_key(name) {
        return Err(format!(
            "at `{text}`, expected `[`, or `.` and a key of letters, digits and `_`; \
             any other key must be in brackets and double quotes"
        ));
    }
    Ok((PathStep::Key(name.to_owned()), rest))
}

fn parse_in_brackets(text: &str) -> Result<(PathStep, &str), String> {
    if text.starts_with('"') {
        let (key, rest) = parser::string_at_start(text)?;
        return Ok((PathStep::Key(key), rest));
    }
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = &text[..text.len() - rest.len()];
    if digits.is_empty() {
        return Ok((PathStep::Every, rest));
    }
    let index = digits.parse().map_err(|_| format!("the index {digits} is too large"))?;
    Ok((PathStep::Index(index), rest))
}

fn is_plain_key(key: &str) -> bool {
    key.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && key.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn matches_something(steps: &[PathStep], value: &Value) -> bool {
    let [step, rest @ ..] = steps else { return true };
    let rest_matches = |inner: &Value| matches_something(rest, inner);
    match (step, value) {
        (PathStep::Key(key), Value::Object(members)) => members.get(key).is_some_and(rest_matches),
        (PathStep::Index(index), Value::Array(items)) => {
            items.get(*index).is_some_and(rest_matches)
        }
        (PathStep::Every, Value::Object(members)) => {
            members.is_empty() || members.iter().any(|(_, inner)| rest_matches(inner))
        }
        (PathStep::Every, Value::Array(items)) => {
            items.is_empty() || items.iter().any(rest_matches)
        }
        _ => false,
    }
}

fn redact_at(steps: &[PathStep], value: &mut Value) -> bool {
    let [step, rest @ ..] = steps else {
        let old = mem::replace(value, Value::String(REDACTED.into()));
        return old != *value;
    };
    let selected: Vec<&mut Value> = match (step, value) {
        (PathStep::Key(key), Value::Object(members)) => Vec::from_iter(members.get_mut(key)),
        (PathStep::Index(index), Value::Array(items)) => Vec::from_iter(items.get_mut(*index)),
        (PathStep::Every, Value::Object(members)) => members.values_mut().collect(),
        (PathStep::Every, Value::Array(items)) => items.iter_mut().collect(),
        _ => Vec::new(),
    };
    let mut has_changed = false;
    for inner in selected {
        has_changed |= redact_at(rest, inner);
    }
    has_changed
}

impl fmt::Display for JsonPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !matches!(self.steps.first(), Some(PathStep::Key(key)) if is_plain_key(key)) {
            formatter.write_str(".")?;
        }
        for step in &self.steps {
            match step {
                PathStep::Key(key) if is_plain_key(key) => write!(formatter, ".{key}")?,
                PathStep::Key(key) => write!(formatter, "[{}]", quoted(key))?,
                PathStep::Index(index) => write!(formatter, "[{index}]")?,
                PathStep::Every => formatter.write_str("[]")?,
            }
        }
        Ok(())
    }
}
