//! The cheapest way to edit a stretch of a pattern until it fits, found by trying every pair of lines.

use std::ops::Range;

use super::ops::LineOp;
use crate::golden::patterns::syntax::Line;

const ADD_OR_REMOVE: u32 = 1010;
/// Less the likeness of the two lines. It is cheaper than adding and removing, so that one changed
/// line of output changes one line of the file.
const REPLACE: u32 = 2000;
/// A gap would take the new line for nothing, and the check would be gone. So where there is one,
/// replacing is cheaper than removing alone.
const REPLACE_NEAR_GAP: u32 = 1000;
/// On top of those. Someone wrote the wildcard by hand, and an update cannot bring it back.
const LOSE_WILDCARD: u32 = 1500;

/// How the cheapest way arrives at a pair of positions.
#[derive(Clone, Copy)]
enum Move {
    Keep,
    Replace,
    Remove,
    Add,
    EnterGap,
    IntoGap,
}

pub fn align(
    pattern: &[Line],
    lines: &[&str],
    expected: Range<usize>,
    actual: Range<usize>,
    ops: &mut Vec<LineOp>,
) {
    let moves = cheapest_moves(&pattern[expected.clone()], &lines[actual.clone()]);
    let start = ops.len();
    let (mut row, mut column) = (expected.len(), actual.len());
    while row > 0 || column > 0 {
        let (old, new) =
            ((expected.start + row).wrapping_sub(1), (actual.start + column).wrapping_sub(1));
        let (remove, add) = (LineOp::Remove { expected: old }, LineOp::Add { actual: new });
        let (taken, rows, columns): (&[LineOp], _, _) =
            match moves[row * (actual.len() + 1) + column] {
                Move::Keep => (&[LineOp::Keep { expected: old, actual: new }], 1, 1),
                Move::Replace => (&[add, remove], 1, 1),
                Move::Remove => (&[remove], 1, 0),
                Move::Add => (&[add], 0, 1),
                Move::EnterGap => (&[LineOp::Gap { expected: old }], 1, 0),
                Move::IntoGap => (&[], 0, 1),
            };
        ops.extend_from_slice(taken);
        (row, column) = (row - rows, column - columns);
    }
    ops[start..].reverse();
}

/// A table with a row for each start of the pattern, and a column for each start of the output.
fn cheapest_moves(pattern: &[Line], lines: &[&str]) -> Vec<Move> {
    let replace = if pattern.iter().any(Line::is_gap) { REPLACE_NEAR_GAP } else { REPLACE };
    let mut moves = vec![Move::Add; lines.len() + 1];
    let mut costs: Vec<u64> =
        (0..=lines.len() as u64).map(|count| count * u64::from(ADD_OR_REMOVE)).collect();
    for line in pattern {
        let loss = if line.has_wildcard() { LOSE_WILDCARD } else { 0 };
        let (down, right) = match line.is_gap() {
            true => ((0, Move::EnterGap), (0, Move::IntoGap)),
            false => (
                (u64::from(ADD_OR_REMOVE + loss), Move::Remove),
                (u64::from(ADD_OR_REMOVE), Move::Add),
            ),
        };
        let replace = u64::from(replace + loss);
        let mut diagonal = costs[0];
        let mut best = (diagonal + down.0, down.1);
        costs[0] = best.0;
        moves.push(best.1);
        for (cost, text) in costs[1..].iter_mut().zip(lines) {
            best = (best.0 + right.0, right.1);
            if *cost + down.0 < best.0 {
                best = (*cost + down.0, down.1);
            }
            if diagonal < best.0 && line.fits(text) {
                best = (diagonal, Move::Keep);
            } else if diagonal + replace < best.0 + 100 && down.0 > 0 {
                let replaced = diagonal + replace - u64::from(line.likeness(text));
                if replaced < best.0 {
                    best = (replaced, Move::Replace);
                }
            }
            (diagonal, *cost) = (*cost, best.0);
            moves.push(best.1);
        }
    }
    moves
}
