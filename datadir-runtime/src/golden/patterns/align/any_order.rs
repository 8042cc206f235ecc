//! Lining up under `unordered`. The pattern keeps its order.

use super::ops::LineOp;
use crate::golden::patterns::pairing::Pairing;
use crate::golden::patterns::syntax::Line;

/// How many pairs of lines are compared for likeness. After that, successors are taken as they come.
const MOST_COMPARISONS: usize = 1_000_000;

pub fn align(pattern: &[Line], lines: &[&str]) -> Vec<LineOp> {
    let mut pairing = Pairing::new(pattern, lines);
    let mut is_paired: Vec<bool> = pattern.iter().map(Line::is_gap).collect();
    let has_gap = is_paired.contains(&true);
    pairing.owners.iter().flatten().for_each(|&owner| is_paired[owner] = true);

    // A line that no longer fits gives its place to the most alike of the new ones. Beside a gap it
    // takes any, or the gap would, and the check would be gone.
    let (mut comparisons, mut first_free) = (0, 0);
    for removed in (0..pattern.len()).filter(|&line| !is_paired[line]) {
        first_free +=
            pairing.owners[first_free..].iter().take_while(|owner| owner.is_some()).count();
        if first_free == lines.len() {
            break;
        }
        comparisons += lines.len();
        let alike = comparisons <= MOST_COMPARISONS
            && reserve_most_alike(&mut pairing, pattern, lines, removed);
        if !alike && has_gap {
            pairing.reserve(first_free, removed);
        }
    }

    let (mut partners, mut new) = (vec![None; pattern.len()], Vec::new());
    for (actual, owner) in pairing.owners.into_iter().enumerate() {
        match owner {
            Some(expected) => partners[expected] = Some(actual),
            None if has_gap => {}
            None => new.push(LineOp::Add { actual }),
        }
    }
    let mut ops = Vec::new();
    for (expected, partner) in partners.into_iter().enumerate() {
        match partner {
            _ if !is_paired[expected] => {
                ops.push(LineOp::Remove { expected });
                ops.extend(partner.map(|actual| LineOp::Add { actual }));
            }
            Some(actual) => ops.push(LineOp::Keep { expected, actual }),
            None => ops.push(LineOp::Gap { expected }),
        }
    }
    // Other new lines go last, but before the empty line that stands for the file's final newline.
    let ends_in_newline =
        matches!(ops.last(), Some(&LineOp::Keep { actual, .. }) if lines[actual].is_empty());
    let last = if ends_in_newline { ops.pop() } else { None };
    ops.append(&mut new);
    ops.extend(last);
    ops
}

/// A wildcard may have taken the successor: `job [..]` fits `job main: 3` as well as `job 8812`.
fn reserve_most_alike(
    pairing: &mut Pairing,
    pattern: &[Line],
    lines: &[&str],
    removed: usize,
) -> bool {
    let mut ranked = Vec::new();
    for (actual, owner) in pairing.owners.iter().enumerate() {
        let may_give_way =
            |owner: usize| pattern[owner].has_wildcard() && pattern[owner].fits(lines[actual]);
        let likeness = if owner.is_none_or(may_give_way) {
            pattern[removed].likeness(lines[actual])
        } else {
            0
        };
        if likeness > 0 {
            ranked.push((likeness, owner.is_none(), std::cmp::Reverse(actual)));
        }
    }
    let mut ranked = std::collections::BinaryHeap::from(ranked);
    std::iter::from_fn(|| ranked.pop()).any(|(.., actual)| pairing.reserve(actual.0, removed))
}
