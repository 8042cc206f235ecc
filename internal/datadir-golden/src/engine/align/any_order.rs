//! Aligns lines for the option `unordered`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::LineOp;
use super::budget::{self, Budget};
use crate::engine::patterns::line::PatternLine;
use crate::engine::patterns::pairing::Pairing;

/// Aligns the output's lines with the pattern's, in any order. The result follows the order of the
/// pattern.
pub fn align(pattern: &[PatternLine], lines: &[&str]) -> Vec<LineOp> {
    let has_gap = pattern.iter().any(PatternLine::is_gap);
    let mut pairing = Pairing::new(pattern, lines);
    let mut is_kept: Vec<bool> = pattern.iter().map(PatternLine::is_gap).collect();
    for &owner in pairing.owners.iter().flatten() {
        is_kept[owner] = true;
    }
    let removed: Vec<usize> = (0..pattern.len()).filter(|&expected| !is_kept[expected]).collect();
    choose_replacements(&mut pairing, &removed, has_gap);

    let mut partners = vec![None; pattern.len()];
    let mut additions = Vec::new();
    for (actual, owner) in pairing.owners.into_iter().enumerate() {
        match owner {
            Some(expected) => partners[expected] = Some(actual),
            None if has_gap => {}
            None => additions.push(LineOp::Add { actual }),
        }
    }
    let mut ops = Vec::new();
    for (expected, partner) in partners.into_iter().enumerate() {
        if !is_kept[expected] {
            ops.push(LineOp::Remove { expected });
            ops.extend(partner.map(|actual| LineOp::Add { actual }));
        } else if let Some(actual) = partner {
            ops.push(LineOp::Keep { expected, actual });
        } else {
            ops.push(LineOp::Gap { expected });
        }
    }
    // The remaining new lines go last, but before the empty line that represents the final newline.
    let end = match ops.last() {
        Some(&LineOp::Keep { actual, .. }) if lines[actual].is_empty() => ops.len() - 1,
        _ => ops.len(),
    };
    [&ops[..end], &additions, &ops[end..]].concat()
}

/// Pairs each pattern line in `removed` with the most similar unpaired output line, which will
/// replace it.
///
/// If the pattern has a gap (`...`), a pattern line with no similar replacement takes any unpaired
/// output line. If it took none, the gap would match that output line, and the updated file would
/// check one line fewer.
fn choose_replacements(pairing: &mut Pairing, removed: &[usize], has_gap: bool) {
    let line_count = pairing.lines.len();
    let mut budget = Budget::new();
    let size = budget::size(pairing.lines);
    let mut first_free = 0;
    for &expected in removed {
        while first_free < line_count && pairing.owners[first_free].is_some() {
            first_free += 1;
        }
        if first_free == line_count {
            return;
        }
        let has_replacement = budget.try_spend(&pairing.pattern[expected..=expected], size)
            && reserve_most_similar(pairing, expected);
        if !has_replacement && has_gap {
            pairing.reserve(first_free, expected);
        }
    }
}

/// An output line that could replace a pattern line. Greater values are better, and the fields are
/// compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Replacement {
    similarity: u64,
    is_free: bool,
    actual: Reverse<usize>,
}

/// Pairs the pattern line `removed` with the most similar output line, and returns whether there
/// was one.
///
/// Lines that are paired with a wildcard are considered too, because the wildcard may have taken
/// the wrong one: `job [..]` matches `job main: 3` as well as `job 8812`.
fn reserve_most_similar(pairing: &mut Pairing, removed: usize) -> bool {
    let pattern = pairing.pattern;
    let mut replacements = BinaryHeap::new();
    for (actual, owner) in pairing.owners.iter().enumerate() {
        let text = pairing.lines[actual];
        let may_take_another =
            |owner: usize| pattern[owner].has_wildcard() && pattern[owner].matches(text);
        if !owner.is_none_or(may_take_another) {
            continue;
        }
        let similarity = pattern[removed].similarity(text);
        if similarity > 0 {
            replacements.push(Replacement {
                similarity,
                is_free: owner.is_none(),
                actual: Reverse(actual),
            });
        }
    }
    while let Some(Replacement { actual: Reverse(actual), .. }) = replacements.pop() {
        if pairing.reserve(actual, removed) {
            return true;
        }
    }
    false
}
