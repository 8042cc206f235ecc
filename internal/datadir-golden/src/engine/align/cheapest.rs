//! Finds the cheapest edits that make part of a pattern match, by comparing every pair of lines.

use std::ops::Range;

use super::LineOp;
use crate::engine::patterns::line::{MAX_SIMILARITY, PatternLine};

/// The cost of adding or removing one line.
const ADD_OR_REMOVE: u64 = 1010;
/// The cost of replacing one line, before the similarity of the two lines is subtracted. It is less
/// than adding plus removing, so that one changed output line changes one line of the file.
const REPLACE: u64 = 2000;
/// The cost of replacing one line if the range has a gap (`...`). It is less than the cost of
/// removing. Otherwise an update would remove the old line and let the gap match the new one for
/// free, so the file would check one line fewer.
const REPLACE_NEAR_GAP: u64 = 1000;
/// The extra cost of removing or replacing a line with a wildcard. Someone wrote the wildcard by
/// hand, and an update cannot restore it.
const LOSE_WILDCARD: u64 = 1500;

/// The last step on the cheapest path to a cell of the table.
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

/// Aligns the range `expected` of the pattern with the range `actual` of the output.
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
    // Follow the cheapest path backwards, from the last cell to the first.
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

/// Builds the table of steps. The cell `[row][column]` is for aligning the first `row` pattern
/// lines with the first `column` output lines.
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

/// Computes the row for a gap, which matches any number of lines at no cost.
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

/// Computes the row for a pattern line that is not a gap.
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
        // Comparing the two lines is expensive, so do it only if the result could be cheapest.
        let keeping = above[column].cost;
        let replacing_dissimilar = keeping + replace + loss;
        if keeping < best.cost && line.matches(text) {
            best = Cell { cost: keeping, step: Step::Keep };
        } else if replacing_dissimilar - MAX_SIMILARITY < best.cost {
            let replacing = replacing_dissimilar - line.similarity(text);
            if replacing < best.cost {
                best = Cell { cost: replacing, step: Step::Replace };
            }
        }
        row.push(best);
    }
    row
}
