//! The pattern that an update stores: the old lines that still match, and the rest written anew.

use super::align::{self, LineOp};
use super::syntax::{GAP, Pattern, Tokens};
use super::{bytes, matching};

pub fn to_match(old: &Pattern, actual: &str, tokens: &Tokens, unordered: bool) -> String {
    let lines = old.lines_to_match(actual);
    let ops = align::pattern(old, &lines, unordered);
    let mut written: Vec<String> = Vec::new();
    // New lines are written together, as a variable's value may span several.
    let mut new: Vec<&str> = Vec::new();
    let mut rest = ops.as_slice();
    while let [op, after @ ..] = rest {
        let kept = whole_source_line(old, rest);
        rest = after;
        match (*op, kept) {
            (LineOp::Keep { expected, .. } | LineOp::Gap { expected }, Some(length)) => {
                flush(&mut new, &mut written, tokens);
                written.push(old.source_of(expected).to_owned());
                rest = &after[length - 1..];
            }
            (LineOp::Keep { actual, .. } | LineOp::Add { actual }, _) => new.push(lines[actual]),
            (LineOp::Remove { .. } | LineOp::Gap { .. }, _) => {}
        }
    }
    flush(&mut new, &mut written, tokens);

    let merged = written.join("\n");
    // The next run must pass. A closing `...` also takes a missing final newline, so lines that are
    // added after it can change what it means.
    if matching::matches(&Pattern::parse(&merged, tokens), actual, unordered) {
        merged
    } else {
        escape(actual, tokens)
    }
}

/// How many ops keep one whole line of the file, if the first ones do.
fn whole_source_line(old: &Pattern, ops: &[LineOp]) -> Option<usize> {
    let kept = |op: &LineOp| match *op {
        LineOp::Keep { expected, .. } | LineOp::Gap { expected } => Some(expected),
        _ => None,
    };
    let first = kept(ops.first()?)?;
    let source = old.lines[first].source;
    let length = old.lines[first..].iter().take_while(|line| line.source == source).count();
    let is_start = first == 0 || old.lines[first - 1].source != source;
    (is_start && ops.get(..length)?.iter().map(kept).eq((first..first + length).map(Some)))
        .then_some(length)
}

fn flush(new: &mut Vec<&str>, written: &mut Vec<String>, tokens: &Tokens) {
    if !new.is_empty() {
        written.push(escape(&std::mem::take(new).join("\n"), tokens));
    }
}

/// A pattern that matches exactly `text`, with variables in place of their values.
fn escape(text: &str, tokens: &Tokens) -> String {
    let mut pattern = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        if let Some((name, length)) = tokens.value_at(text, text.len() - rest.len()) {
            pattern.extend(["[", name, "]"]);
            rest = &rest[length..];
            continue;
        }
        if c == '[' && tokens.token_at(rest).is_some() {
            pattern.push_str("[[]");
        } else if tokens.has_bytes
            && let Some(escape) = bytes::escape(c)
        {
            pattern.push_str(&escape);
        } else {
            pattern.push(c);
        }
        rest = &rest[c.len_utf8()..];
    }
    let lines: Vec<&str> =
        pattern.split('\n').map(|line| if line == GAP { "[.].." } else { line }).collect();
    lines.join("\n")
}
