//! Keeps the wildcards of a line in which only numbers have changed.
//!
//! For the output `wrote 4 rows in 17ms`, the line `wrote 3 rows in [..]ms` becomes `wrote 4 rows
//! in [..]ms`. If the output line were stored as it is, it would contain the duration, and the next
//! run would fail.

use super::line::PatternLine;
use super::pairing::Pairing;
use super::text_pattern::TextPattern;
use super::tokens::{Meaning, Piece, Tokens, WILDCARD};
use crate::engine::align::ChangedLines;

/// Finds the added lines that match a removed line except for their numbers. Returns the index of
/// each, and the pattern to store for it.
pub fn renumbered_lines(
    old: &TextPattern,
    lines: &[&str],
    changed: &ChangedLines,
    tokens: &Tokens,
) -> Vec<(usize, String)> {
    let mut removed = changed.removed.clone();
    removed.retain(|&expected| old.lines[expected].has_wildcard());
    if removed.is_empty() {
        return Vec::new();
    }
    // Once every number is replaced with 0, ordinary matching finds the lines that belong together.
    let pattern: Vec<PatternLine> =
        removed.iter().map(|&expected| line_with_zeros(&old.lines[expected])).collect();
    let added: Vec<String> =
        changed.added.iter().map(|&actual| with_zeros(lines[actual])).collect();
    let added: Vec<&str> = added.iter().map(String::as_str).collect();
    let owners = Pairing::new(&pattern, &added).owners;

    let mut renumbered = Vec::new();
    for (&actual, owner) in changed.added.iter().zip(owners) {
        let Some(owner) = owner else { continue };
        let expected = removed[owner];
        let written = old.as_written(expected);
        let padded = format!("{}{}", lines[actual], old.lines[expected].optional_blanks);
        let new = renumber(written, lines[actual], tokens);
        if let Some(new) = new.or_else(|| renumber(written, &padded, tokens)) {
            renumbered.push((actual, new));
        }
    }
    renumbered
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// Splits `text` after its leading digits, or returns `None` if it does not start with a digit.
fn split_number(text: &str) -> Option<(&str, &str)> {
    // `trim_start_matches` is several times slower without optimizations.
    let bytes = text.as_bytes();
    let mut end = 0;
    while end < bytes.len() && bytes[end].is_ascii_digit() {
        end += 1;
    }
    (end > 0).then(|| text.split_at(end))
}

/// Replaces each run of digits with `0`.
fn with_zeros(text: &str) -> String {
    let mut result = String::new();
    let mut follows_digit = false;
    for c in text.chars() {
        if !is_digit(c) {
            result.push(c);
        } else if !follows_digit {
            result.push('0');
        }
        follows_digit = is_digit(c);
    }
    result
}

fn line_with_zeros(line: &PatternLine) -> PatternLine {
    PatternLine {
        texts: line.texts.iter().map(|text| with_zeros(text)).collect(),
        optional_blanks: line.optional_blanks.clone(),
    }
}

/// Returns the pattern line `written` with its numbers replaced by those of `line`, if it then
/// matches.
fn renumber(written: &str, line: &str, tokens: &Tokens) -> Option<String> {
    let pieces = tokens.pieces(written);
    let parts: Vec<&[Piece]> =
        pieces.split(|piece| matches!(piece.meaning, Meaning::Wildcard)).collect();
    let (first, others) = parts.split_first()?;

    let (mut new, mut rest) = renumber_prefix(first, line, tokens)?;
    for (index, part) in others.iter().enumerate() {
        let must_end_line = index + 1 == others.len();
        let mut attempts = suffixes(rest).filter_map(|from| renumber_prefix(part, from, tokens));
        let (new_part, after) = attempts.find(|(_, after)| !must_end_line || after.is_empty())?;
        new.push_str(WILDCARD);
        new.push_str(&new_part);
        rest = after;
    }
    Some(new)
}

/// Returns the suffixes of `text` that may follow a wildcard, longest first. A wildcard never ends
/// in the middle of a number.
fn suffixes(text: &str) -> impl Iterator<Item = &str> {
    let cuts = (0..=text.len()).filter_map(|offset| text.split_at_checked(offset));
    cuts.filter(|(taken, left)| !(taken.ends_with(is_digit) && left.starts_with(is_digit)))
        .map(|(_, left)| left)
}

/// Matches `pieces`, which contain no wildcard, against the start of `text`, and allows numbers to
/// differ. Returns the pieces with the new numbers, and the rest of the text.
fn renumber_prefix<'t>(
    pieces: &[Piece],
    mut text: &'t str,
    tokens: &Tokens,
) -> Option<(String, &'t str)> {
    let mut new = String::new();
    for piece in pieces {
        if let Meaning::Value(value) = &piece.meaning {
            text = text.strip_prefix(value.as_ref())?;
            new.push_str(piece.written);
            continue;
        }
        let mut written = piece.written;
        while let Some(c) = written.chars().next() {
            if is_digit(c) {
                let (number, rest) = split_number(text)?;
                new.push_str(&tokens.escape_number(number));
                text = rest;
                (_, written) = split_number(written)?;
            } else {
                text = text.strip_prefix(c)?;
                new.push(c);
                written = &written[c.len_utf8()..];
            }
        }
    }
    Some((new, text))
}
