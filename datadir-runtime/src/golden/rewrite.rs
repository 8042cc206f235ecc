//! The pattern that an update stores: the old lines that still match, and the rest written anew.

use super::align::{self, Step};
use super::matching;
use super::pattern::{GAP, Pattern, Vars};

pub(super) fn to_match(old: &Pattern, actual: &str, vars: &Vars, unordered: bool) -> String {
    let lines = old.lines_to_match(actual);
    let steps = align::pattern(old, &lines, unordered);
    let mut written: Vec<String> = Vec::new();
    // New lines are written together, as a variable's value may span several.
    let mut new: Vec<&str> = Vec::new();
    let mut rest = steps.as_slice();
    while let [step, after @ ..] = rest {
        let kept = whole_source_line(old, rest);
        rest = after;
        match (*step, kept) {
            (Step::Keep { expected, .. } | Step::Gap { expected }, Some(length)) => {
                flush(&mut new, &mut written, vars);
                written.push(old.source_of(expected).to_owned());
                rest = &after[length - 1..];
            }
            (Step::Keep { actual, .. } | Step::Add { actual }, _) => new.push(lines[actual]),
            (Step::Remove { .. } | Step::Gap { .. }, _) => {}
        }
    }
    flush(&mut new, &mut written, vars);

    let merged = written.join("\n");
    // The next run must pass, even where the lines around a closing `...` have shifted its meaning.
    if matching::matches(&Pattern::parse(&merged, vars), actual, unordered) {
        merged
    } else {
        escape(actual, vars)
    }
}

/// How many steps keep one whole line of the file, if the first ones do.
fn whole_source_line(old: &Pattern, steps: &[Step]) -> Option<usize> {
    let kept = |step: &Step| match *step {
        Step::Keep { expected, .. } | Step::Gap { expected } => Some(expected),
        _ => None,
    };
    let first = kept(steps.first()?)?;
    let source = old.lines[first].source;
    let length = old.lines[first..].iter().take_while(|line| line.source == source).count();
    let is_start = first == 0 || old.lines[first - 1].source != source;
    (is_start && steps.get(..length)?.iter().map(kept).eq((first..first + length).map(Some)))
        .then_some(length)
}

fn flush(new: &mut Vec<&str>, written: &mut Vec<String>, vars: &Vars) {
    if !new.is_empty() {
        written.push(escape(&std::mem::take(new).join("\n"), vars));
    }
}

/// A pattern that matches exactly `text`, with variables in place of their values.
fn escape(text: &str, vars: &Vars) -> String {
    let mut pattern = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        if let Some((name, length)) = vars.value_at(rest) {
            pattern.extend(["[", name, "]"]);
            rest = &rest[length..];
            continue;
        }
        if c == '[' && vars.token_at(rest).is_some() {
            pattern.push_str("[[]");
        } else {
            pattern.push(c);
        }
        rest = &rest[c.len_utf8()..];
    }
    let lines: Vec<&str> =
        pattern.split('\n').map(|line| if line == GAP { "[.].." } else { line }).collect();
    lines.join("\n")
}
