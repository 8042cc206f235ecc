//! The cheapest way to edit a stretch of a pattern until it fits, found by trying every pair of lines.

use std::ops::Range;

use super::LineOp;
use crate::golden::engine::patterns::line::{FULL_LIKENESS, PatternLine};

const ADD_OR_REMOVE: u64 = 1010;
/// Less the likeness of the two lines. It is cheaper than adding and removing, so that one changed
/// line of output changes one line of the file.
const REPLACE: u64 = 2000;
/// A gap would take the new line for nothing, and the check would be gone. So where there is one,
/// replacing is cheaper than removing alone.
const REPLACE_NEAR_GAP: u64 = 1000;
/// On top of those. Someone wrote the wildcard by hand, and an update cannot bring it back.
const LOSE_WILDCARD: u64 = 1500;

/// The last step on the cheapest way to a cell of the table.
#[derive(Clone, Copy)]
enum Step {
    Keep,
    Replace,
    Remove,
    Add,
    OpenGap,
    ExtendGap,
}

#[derive(Clone, Copy)]
struct Cell {
    cost: u64,
    step: Step,
}

/// The ops for the lines `expected` of the pattern, and the lines `actual` of the output.
pub fn align(
    pattern: &[PatternLine],
    lines: &[&str],
    expected: Range<usize>,
    actual: Range<usize>,
) -> Vec<LineOp> {
    let table = cheapest_steps(&pattern[expected.clone()], &lines[actual.clone()]);
    let mut ops = Vec::new();
    let mut row = expected.len();
    let mut column = actual.len();
    // Backwards, from the end of both to their start.
    while row > 0 || column > 0 {
        let step = table[row][column];
        if !matches!(step, Step::Add | Step::ExtendGap) {
            row -= 1;
        }
        if !matches!(step, Step::Remove | Step::OpenGap) {
            column -= 1;
        }
        let expected = expected.start + row;
        let actual = actual.start + column;
        match step {
            Step::Keep => ops.push(LineOp::Keep { expected, actual }),
            Step::Replace => ops.extend([LineOp::Add { actual }, LineOp::Remove { expected }]),
            Step::Remove => ops.push(LineOp::Remove { expected }),
            Step::Add => ops.push(LineOp::Add { actual }),
            Step::OpenGap => ops.push(LineOp::Gap { expected }),
            Step::ExtendGap => {}
        }
    }
    ops.reverse();
    ops
}

/// The cell `[row][column]` is for that many lines of the pattern, and that many of the output.
fn cheapest_steps(pattern: &[PatternLine], lines: &[&str]) -> Vec<Vec<Step>> {
    let has_gap = pattern.iter().any(PatternLine::is_gap);
    let replace = if has_gap { REPLACE_NEAR_GAP } else { REPLACE };
    let only_adding = |count| Cell { cost: count * ADD_OR_REMOVE, step: Step::Add };
    let steps_of = |row: &[Cell]| row.iter().map(|cell| cell.step).collect();

    let mut row: Vec<Cell> = (0..=lines.len() as u64).map(only_adding).collect();
    let mut table = vec![steps_of(&row)];
    for line in pattern {
        row = if line.is_gap() { gap_row(&row) } else { line_row(&row, line, lines, replace) };
        table.push(steps_of(&row));
    }
    table
}

/// A gap takes any number of lines at no cost.
fn gap_row(above: &[Cell]) -> Vec<Cell> {
    let mut row: Vec<Cell> = Vec::new();
    for cell in above {
        row.push(match row.last() {
            Some(left) if left.cost <= cell.cost => Cell { cost: left.cost, step: Step::ExtendGap },
            _ => Cell { cost: cell.cost, step: Step::OpenGap },
        });
    }
    row
}

fn line_row(above: &[Cell], line: &PatternLine, lines: &[&str], replace: u64) -> Vec<Cell> {
    let loss = if line.has_wildcard() { LOSE_WILDCARD } else { 0 };
    let remove = ADD_OR_REMOVE + loss;
    let mut best = Cell { cost: above[0].cost + remove, step: Step::Remove };
    let mut row = vec![best];
    for (column, text) in lines.iter().enumerate() {
        best = Cell { cost: best.cost + ADD_OR_REMOVE, step: Step::Add };
        let removing = above[column + 1].cost + remove;
        if removing < best.cost {
            best = Cell { cost: removing, step: Step::Remove };
        }
        // Looking at the two lines is the costly part, so it is done only where it could win.
        let keeping = above[column].cost;
        let replacing_unlike = keeping + replace + loss;
        if keeping < best.cost && line.fits(text) {
            best = Cell { cost: keeping, step: Step::Keep };
        } else if replacing_unlike - FULL_LIKENESS < best.cost {
            let replacing = replacing_unlike - line.likeness(text);
            if replacing < best.cost {
                best = Cell { cost: replacing, step: Step::Replace };
            }
        }
        row.push(best);
    }
    row
}
