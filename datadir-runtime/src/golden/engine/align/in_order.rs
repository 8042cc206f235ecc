//! Lining up in order. A stretch too long for `cheapest` is first cut at lines that clearly belong
//! together.

use std::cell::OnceCell;
use std::ops::Range;

use super::{LineOp, cheapest};
use crate::golden::engine::patterns::index::LineIndex;
use crate::golden::engine::patterns::line::PatternLine;

/// The most pairs of lines that `cheapest` is given: about a second's work, unoptimised.
const MOST_PAIRS: usize = 4_000_000;
/// How much further than expected a line may be found.
const SLACK: usize = 8;
/// How many places are tried for the line after a gap.
const MOST_TRIES_AFTER_GAP: usize = 1000;

pub fn align(pattern: &[PatternLine], lines: &[&str]) -> Vec<LineOp> {
    let aligner = Aligner { pattern, lines, index: OnceCell::new() };
    let mut ops = Vec::new();
    aligner.align(0..pattern.len(), 0..lines.len(), Fallback::CutAtUniqueLines, &mut ops);
    ops
}

/// What to do with a stretch that is too long. Pieces that are still too long get the next one.
#[derive(Clone, Copy)]
enum Fallback {
    CutAtUniqueLines,
    CutAtNearestLines,
    ReplaceAll,
}

/// A pattern line, and a line of output that fits it.
#[derive(Clone, Copy)]
struct Anchor {
    expected: usize,
    actual: usize,
}

/// In its methods, `old` is some lines of the pattern, and `new` some of the output.
struct Aligner<'a> {
    pattern: &'a [PatternLine],
    lines: &'a [&'a str],
    /// Only long stretches need it.
    index: OnceCell<LineIndex>,
}

impl Aligner<'_> {
    fn fits(&self, expected: usize, actual: usize) -> bool {
        self.pattern[expected].fits(self.lines[actual])
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| LineIndex::new(self.pattern, self.lines))
    }

    /// Keeps the lines that fit at either end, and lines up what is between.
    fn align(
        &self,
        mut old: Range<usize>,
        mut new: Range<usize>,
        fallback: Fallback,
        ops: &mut Vec<LineOp>,
    ) {
        while !old.is_empty() && !new.is_empty() && self.fits(old.start, new.start) {
            ops.push(LineOp::Keep { expected: old.start, actual: new.start });
            old.start += 1;
            new.start += 1;
        }
        let mut from_the_end = Vec::new();
        while !old.is_empty() && !new.is_empty() && self.fits(old.end - 1, new.end - 1) {
            old.end -= 1;
            new.end -= 1;
            from_the_end.push(LineOp::Keep { expected: old.end, actual: new.end });
        }
        if old.len().saturating_mul(new.len()) <= MOST_PAIRS {
            ops.extend(cheapest::align(self.pattern, self.lines, old, new));
        } else {
            self.align_in_pieces(old, new, fallback, ops);
        }
        ops.extend(from_the_end.into_iter().rev());
    }

    fn align_in_pieces(
        &self,
        mut old: Range<usize>,
        mut new: Range<usize>,
        fallback: Fallback,
        ops: &mut Vec<LineOp>,
    ) {
        let (anchors, next_fallback) = match fallback {
            Fallback::CutAtUniqueLines => {
                (self.unique_anchors(old.clone(), new.clone()), Fallback::CutAtNearestLines)
            }
            Fallback::CutAtNearestLines => {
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

    /// The lines among `new` that fit this pattern line.
    fn places(&self, expected: usize, new: Range<usize>) -> impl Iterator<Item = usize> {
        let candidates = self.index().candidates(expected);
        let first = candidates.partition_point(|&actual| actual < new.start);
        let end = candidates.partition_point(|&actual| actual < new.end);
        candidates[first..end].iter().copied().filter(move |&actual| self.fits(expected, actual))
    }

    /// Of the pattern lines that stand once and fit just one line, as many as can keep their order.
    fn unique_anchors(&self, old: Range<usize>, new: Range<usize>) -> Vec<Anchor> {
        let index = self.index();
        let mut group_sizes = vec![0_usize; index.group_count()];
        for expected in old.clone() {
            group_sizes[index.group(expected)] += 1;
        }
        let mut anchors = Vec::new();
        for expected in old.filter(|&expected| group_sizes[index.group(expected)] == 1) {
            let first_two: Vec<usize> = self.places(expected, new.clone()).take(2).collect();
            if let [actual] = first_two[..] {
                anchors.push(Anchor { expected, actual });
            }
        }
        longest_increasing(&anchors)
    }

    /// Each pattern line with the next line that fits it, if that is about where it should be.
    fn nearest_anchors(&self, old: Range<usize>, mut new: Range<usize>) -> Vec<Anchor> {
        let has_gap = self.pattern[old.clone()].iter().any(PatternLine::is_gap);
        let mut anchors = Vec::new();
        // Both count from the last anchor.
        let mut unpaired = 0;
        let mut follows_gap = false;
        for expected in old.clone() {
            follows_gap |= self.pattern[expected].is_gap();
            // Lines that the rest of the pattern has no use for may come first, unless a later gap
            // is for them.
            let surplus = new.len().saturating_sub(old.end - expected);
            let may_skip = if follows_gap || !has_gap { surplus.max(unpaired) } else { unpaired };
            let reach = new.start..new.end.min(new.start + may_skip + SLACK);

            let mut place = None;
            if follows_gap && expected + 1 < old.end {
                // A lone line that fits may be one of those that the gap takes.
                let next_fits_too =
                    |&actual: &usize| actual + 1 < new.end && self.fits(expected + 1, actual + 1);
                let mut tries = self.places(expected, reach.clone()).take(MOST_TRIES_AFTER_GAP);
                place = tries.find(next_fits_too);
            }
            match place.or_else(|| self.places(expected, reach).next()) {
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

    /// For a stretch with no line in common. The first gap takes the lines that are too many.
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

/// The longest subsequence whose lines of output are in order too, by patience sorting.
fn longest_increasing(anchors: &[Anchor]) -> Vec<Anchor> {
    // For each anchor, the one before it in its chain.
    let mut previous: Vec<Option<usize>> = Vec::new();
    // For each length, the last anchor of the chain that ends earliest.
    let mut chain_ends: Vec<usize> = Vec::new();
    for (number, anchor) in anchors.iter().enumerate() {
        let length = chain_ends.partition_point(|&end| anchors[end].actual < anchor.actual);
        previous.push(chain_ends[..length].last().copied());
        match chain_ends.get_mut(length) {
            Some(end) => *end = number,
            None => chain_ends.push(number),
        }
    }
    let backwards = std::iter::successors(chain_ends.last().copied(), |&number| previous[number]);
    let mut longest: Vec<Anchor> = backwards.map(|number| anchors[number]).collect();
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
}
