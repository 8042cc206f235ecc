//! Aligns lines in order.
//!
//! `cheapest` finds the best alignment, but takes quadratic time. A range that is too expensive for
//! it is first split at anchors, which are pairs of lines that clearly belong together.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use super::budget::{self, Budget};
use super::{LineOp, cheapest};
use crate::engine::patterns::index::LineIndex;
use crate::engine::patterns::line::PatternLine;

/// A range with at most this many lines on one side is aligned exactly even when the budget is
/// spent, because that takes linear time.
const SHORT_RANGE: usize = 2;
/// How many lines past its expected position `nearest_anchors` looks for a matching line.
const SLACK: usize = 8;
/// How many candidates one search for anchors may try, divided equally among the pattern's lines. A
/// candidate is an output line that may match a pattern line, according to the index.
const TOTAL_TRIES: usize = 500_000;
/// How many candidates each line may try, however long the pattern is.
const MIN_TRIES: usize = 8;

/// Aligns the output's lines with the pattern's.
pub fn align(pattern: &[PatternLine], lines: &[&str]) -> Vec<LineOp> {
    let gap_count = pattern.iter().filter(|line| line.is_gap()).count();
    let aligner = Aligner {
        pattern,
        lines,
        index: OnceCell::new(),
        budget: RefCell::new(Budget::new()),
        tries: tries_for_each_of(pattern.len()),
        tries_after_gap: tries_for_each_of(gap_count),
    };
    let mut ops = Vec::new();
    aligner.align(0..pattern.len(), 0..lines.len(), Fallback::SplitAtUniqueLines, &mut ops);
    ops
}

fn tries_for_each_of(line_count: usize) -> usize {
    (TOTAL_TRIES / line_count.max(1)).max(MIN_TRIES)
}

/// How to handle a range that is too expensive to align exactly. If a piece of a split range is
/// still too expensive, the next variant is used for that piece.
#[derive(Clone, Copy)]
enum Fallback {
    SplitAtUniqueLines,
    SplitAtNearestLines,
    ReplaceAll,
}

/// A pattern line and an output line that matches it.
#[derive(Clone, Copy)]
struct Anchor {
    expected: usize,
    actual: usize,
}

/// The state of one alignment. In its methods, `old` is a range of pattern lines and `new` is a
/// range of output lines.
struct Aligner<'a> {
    pattern: &'a [PatternLine],
    lines: &'a [&'a str],
    /// The index is built on first use, because only long ranges need it.
    index: OnceCell<LineIndex>,
    /// The work that is left for exact alignment. Ranges near the top of the file get to use it
    /// first, because a diff shows only the first changes.
    budget: RefCell<Budget>,
    /// How many candidates are tried for one pattern line.
    tries: usize,
    /// How many candidates are tried for the first line after a gap, which may be far away.
    tries_after_gap: usize,
}

impl Aligner<'_> {
    fn matches(&self, expected: usize, actual: usize) -> bool {
        self.pattern[expected].matches(self.lines[actual])
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| LineIndex::new(self.pattern, self.lines))
    }

    /// Keeps the matching lines at both ends, and aligns the lines between them.
    fn align(
        &self,
        mut old: Range<usize>,
        mut new: Range<usize>,
        fallback: Fallback,
        ops: &mut Vec<LineOp>,
    ) {
        while !old.is_empty() && !new.is_empty() && self.matches(old.start, new.start) {
            ops.push(LineOp::Keep { expected: old.start, actual: new.start });
            old.start += 1;
            new.start += 1;
        }
        let mut from_the_end = Vec::new();
        while !old.is_empty() && !new.is_empty() && self.matches(old.end - 1, new.end - 1) {
            old.end -= 1;
            new.end -= 1;
            from_the_end.push(LineOp::Keep { expected: old.end, actual: new.end });
        }
        if self.can_afford(old.clone(), new.clone()) {
            ops.extend(cheapest::align(self.pattern, self.lines, old, new));
        } else {
            self.align_in_pieces(old, new, fallback, ops);
        }
        ops.extend(from_the_end.into_iter().rev());
    }

    /// Returns whether every pair of these lines may be compared, and if so charges the budget. A
    /// short range is free.
    fn can_afford(&self, old: Range<usize>, new: Range<usize>) -> bool {
        if old.len().min(new.len()) <= SHORT_RANGE {
            return true;
        }
        self.budget.borrow_mut().try_spend(&self.pattern[old], budget::size(&self.lines[new]))
    }

    fn align_in_pieces(
        &self,
        mut old: Range<usize>,
        mut new: Range<usize>,
        fallback: Fallback,
        ops: &mut Vec<LineOp>,
    ) {
        let (anchors, next_fallback) = match fallback {
            Fallback::SplitAtUniqueLines => {
                (self.unique_anchors(old.clone(), new.clone()), Fallback::SplitAtNearestLines)
            }
            Fallback::SplitAtNearestLines => {
                (self.nearest_anchors(old.clone(), new.clone()), Fallback::ReplaceAll)
            }
            Fallback::ReplaceAll => return self.replace_all(old, new, ops),
        };
        for Anchor { expected, actual } in anchors {
            self.align(old.start..expected, new.start..actual, next_fallback, ops);
            ops.push(LineOp::Keep { expected, actual });
            old.start = expected + 1;
            new.start = actual + 1;
        }
        self.align(old, new, next_fallback, ops);
    }

    /// Returns the lines in `new` that may match this pattern line.
    fn candidates(&self, expected: usize, new: Range<usize>) -> &[usize] {
        let candidates = self.index().candidates(expected);
        let first = candidates.partition_point(|&actual| actual < new.start);
        let end = candidates.partition_point(|&actual| actual < new.end);
        &candidates[first..end]
    }

    /// Finds the pattern lines that appear once and match exactly one output line, and returns as
    /// many of them as are in the same order on both sides. Lines with too many candidates are
    /// skipped.
    fn unique_anchors(&self, old: Range<usize>, new: Range<usize>) -> Vec<Anchor> {
        let index = self.index();
        let mut group_sizes = vec![0_usize; index.group_count()];
        for expected in old.clone() {
            group_sizes[index.group(expected)] += 1;
        }
        let mut anchors = Vec::new();
        for expected in old.filter(|&expected| group_sizes[index.group(expected)] == 1) {
            let candidates = self.candidates(expected, new.clone());
            if candidates.len() > self.tries {
                continue;
            }
            let mut matching = candidates.iter().filter(|&&actual| self.matches(expected, actual));
            if let (Some(&actual), None) = (matching.next(), matching.next()) {
                anchors.push(Anchor { expected, actual });
            }
        }
        longest_increasing(&anchors)
    }

    /// Pairs each pattern line with the next output line that matches it, if that line is near its
    /// expected position.
    fn nearest_anchors(&self, old: Range<usize>, mut new: Range<usize>) -> Vec<Anchor> {
        let has_gap = self.pattern[old.clone()].iter().any(PatternLine::is_gap);
        let mut anchors = Vec::new();
        // The number of pattern lines since the last anchor, and whether one of them is a gap.
        let mut unpaired = 0;
        let mut follows_gap = false;
        for expected in old.clone() {
            follows_gap |= self.pattern[expected].is_gap();
            // If the output has more lines left than the pattern, the extra lines may come first.
            // But if the range has a gap, they are assumed to belong to the gap, and are only
            // skipped there.
            let surplus = new.len().saturating_sub(old.end - expected);
            let may_skip = if follows_gap || !has_gap { surplus.max(unpaired) } else { unpaired };
            let reach = new.start..new.end.min(new.start + may_skip + SLACK);

            let is_first_after_gap = expected > old.start && self.pattern[expected - 1].is_gap();
            let tries = if is_first_after_gap { self.tries_after_gap } else { self.tries };
            let candidates = self.candidates(expected, reach).iter().copied().take(tries);
            let mut matching = candidates.filter(|&actual| self.matches(expected, actual));

            let mut found = None;
            if follows_gap && expected + 1 < old.end {
                // A single matching line may be one that belongs to the gap, so prefer a position
                // at which the next line matches too.
                let next_matches_too = |&actual: &usize| {
                    actual + 1 < new.end && self.matches(expected + 1, actual + 1)
                };
                found = matching.clone().find(next_matches_too);
            }
            match found.or_else(|| matching.next()) {
                Some(actual) => {
                    anchors.push(Anchor { expected, actual });
                    new.start = actual + 1;
                    unpaired = 0;
                    follows_gap = false;
                }
                None => unpaired += 1,
            }
        }
        anchors
    }

    /// Replaces every line of a range that has no anchors. If the output has more lines than the
    /// pattern, the first gap matches the extra ones.
    fn replace_all(&self, old: Range<usize>, mut new: Range<usize>, ops: &mut Vec<LineOp>) {
        let needed = self.pattern[old.clone()].iter().filter(|line| !line.is_gap()).count();
        let mut surplus = new.len().saturating_sub(needed);
        for expected in old {
            if self.pattern[expected].is_gap() {
                ops.push(LineOp::Gap { expected });
                new.start += surplus;
                surplus = 0;
            } else {
                ops.push(LineOp::Remove { expected });
                ops.extend(new.next().map(|actual| LineOp::Add { actual }));
            }
        }
        ops.extend(new.map(|actual| LineOp::Add { actual }));
    }
}

/// Returns the longest subsequence of `anchors` whose output lines are in ascending order. This
/// uses patience sorting.
fn longest_increasing(anchors: &[Anchor]) -> Vec<Anchor> {
    // For each anchor, this has the previous anchor in its chain.
    let mut previous: Vec<Option<usize>> = Vec::new();
    // For each length, this has the last anchor of the chain that ends earliest.
    let mut chain_ends: Vec<usize> = Vec::new();
    for (number, anchor) in anchors.iter().enumerate() {
        let length = chain_ends.partition_point(|&end| anchors[end].actual < anchor.actual);
        previous.push(chain_ends[..length].last().copied());
        match chain_ends.get_mut(length) {
            Some(end) => *end = number,
            None => chain_ends.push(number),
        }
    }
    let mut longest = Vec::new();
    let mut next = chain_ends.last().copied();
    while let Some(number) = next {
        longest.push(anchors[number]);
        next = previous[number];
    }
    longest.reverse();
    longest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_keeps_every_line_that_did_not_move() {
        let numbers: Vec<String> = (0..3000).map(|number| number.to_string()).collect();
        let pattern: Vec<PatternLine> =
            numbers.iter().map(|number| PatternLine::literal(number)).collect();
        let mut lines: Vec<&str> = numbers.iter().map(String::as_str).collect();
        lines.swap(0, 2999);
        let ops = align(&pattern, &lines);
        assert_eq!(ops.iter().filter(|op| op.is_change()).count(), 4);
    }

    #[test]
    fn the_ranges_of_one_alignment_share_a_budget() {
        // An exact alignment adds the first line of a block, and replaces each other line with the
        // similar one. Once the budget is spent, lines are replaced by position.
        let mut expected = Vec::new();
        let mut actual = Vec::new();
        for block in 0..20 {
            expected.push(format!("block {block}"));
            expected.extend((0..400).map(|number| format!("{number} old")));
            actual.extend([format!("block {block}"), "added".into()]);
            actual.extend((0..400).map(|number| format!("{number} new")));
        }
        let pattern: Vec<PatternLine> =
            expected.iter().map(|line| PatternLine::literal(line)).collect();
        let lines: Vec<&str> = actual.iter().map(String::as_str).collect();

        let ops = align(&pattern, &lines);
        let is_exact = |run: &[LineOp]| matches!(run[0], LineOp::Add { .. });
        let changes = crate::engine::align::runs(&ops).filter(|run| run[0].is_change());
        let exact: Vec<bool> = changes.map(is_exact).collect();
        assert_eq!(exact.len(), 20);
        assert!(exact[0] && !exact[19], "{exact:?}");
    }
}
