//! Lining up under `unordered`. The pattern keeps its order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::LineOp;
use super::budget::{self, Budget};
use crate::golden::engine::patterns::line::PatternLine;
use crate::golden::engine::patterns::pairing::Pairing;

pub fn align(pattern: &[PatternLine], lines: &[&str]) -> Vec<LineOp> {
    let has_gap = pattern.iter().any(PatternLine::is_gap);
    let mut pairing = Pairing::new(pattern, lines);
    let mut stays: Vec<bool> = pattern.iter().map(PatternLine::is_gap).collect();
    for &owner in pairing.owners.iter().flatten() {
        stays[owner] = true;
    }
    let removed: Vec<usize> = (0..pattern.len()).filter(|&expected| !stays[expected]).collect();
    choose_successors(&mut pairing, &removed, has_gap);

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
        if !stays[expected] {
            ops.push(LineOp::Remove { expected });
            ops.extend(partner.map(|actual| LineOp::Add { actual }));
        } else if let Some(actual) = partner {
            ops.push(LineOp::Keep { expected, actual });
        } else {
            ops.push(LineOp::Gap { expected });
        }
    }
    // Other new lines go last, but before the empty line that stands for the file's final newline.
    let end = match ops.last() {
        Some(&LineOp::Keep { actual, .. }) if lines[actual].is_empty() => ops.len() - 1,
        _ => ops.len(),
    };
    ops.splice(end..end, additions);
    ops
}

/// A line that no longer fits gives its place to the most alike of the new ones. Beside a gap it takes
/// any, or the gap would, and the check would be gone.
fn choose_successors(pairing: &mut Pairing, removed: &[usize], has_gap: bool) {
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
        let has_successor = budget.try_spend(&pairing.pattern[expected..=expected], size)
            && reserve_most_alike(pairing, expected);
        if !has_successor && has_gap {
            pairing.reserve(first_free, expected);
        }
    }
}

/// The greater is the better, field by field.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Successor {
    likeness: u64,
    is_free: bool,
    actual: Reverse<usize>,
}

/// A wildcard may have taken the successor: `job [..]` fits `job main: 3` as well as `job 8812`.
fn reserve_most_alike(pairing: &mut Pairing, removed: usize) -> bool {
    let pattern = pairing.pattern;
    let mut successors = BinaryHeap::new();
    for (actual, owner) in pairing.owners.iter().enumerate() {
        let text = pairing.lines[actual];
        let may_give_way =
            |owner: usize| pattern[owner].has_wildcard() && pattern[owner].fits(text);
        if !owner.is_none_or(may_give_way) {
            continue;
        }
        let likeness = pattern[removed].likeness(text);
        if likeness > 0 {
            successors.push(Successor {
                likeness,
                is_free: owner.is_none(),
                actual: Reverse(actual),
            });
        }
    }
    while let Some(Successor { actual: Reverse(actual), .. }) = successors.pop() {
        if pairing.reserve(actual, removed) {
            return true;
        }
    }
    false
}
