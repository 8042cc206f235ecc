//! Lining up in order. A stretch too long for `cheapest` is first cut at lines that clearly belong together.

use std::ops::Range;

use super::cheapest;
use super::ops::LineOp;
use crate::golden::patterns::index::Index;
use crate::golden::patterns::syntax::Line;

/// The most pairs of lines that `cheapest` is given: under a second's work, unoptimised.
const MOST_PAIRS: usize = 4_000_000;
/// How much further than expected a line may be found.
const SLACK: usize = 8;

/// Some lines of the pattern, and some of the output.
type Stretch = (Range<usize>, Range<usize>);
/// A way to find pairs of lines to cut a stretch at, in order.
type Cutter<'a> = fn(&Aligner<'a>, &Index, Stretch) -> Vec<(usize, usize)>;

pub fn align(pattern: &[Line], lines: &[&str]) -> Vec<LineOp> {
    let cutters: [Cutter; 2] = [Aligner::unique_pairs, Aligner::nearest_pairs];
    let (aligner, mut ops) = (Aligner { pattern, lines, index: Default::default() }, Vec::new());
    aligner.align((0..pattern.len(), 0..lines.len()), &cutters, &mut ops);
    ops
}

struct Aligner<'a> {
    pattern: &'a [Line],
    lines: &'a [&'a str],
    index: std::cell::OnceCell<Index>,
}

impl<'a> Aligner<'a> {
    fn fits(&self, expected: usize, actual: usize) -> bool {
        self.pattern[expected].fits(self.lines[actual])
    }

    fn align(&self, (mut old, mut new): Stretch, cutters: &[Cutter<'a>], ops: &mut Vec<LineOp>) {
        while !old.is_empty() && !new.is_empty() && self.fits(old.start, new.start) {
            ops.push(LineOp::Keep { expected: old.start, actual: new.start });
            (old.start, new.start) = (old.start + 1, new.start + 1);
        }
        let ends = old.clone().rev().zip(new.clone().rev());
        let same_end = ends.take_while(|&(expected, actual)| self.fits(expected, actual)).count();
        (old.end, new.end) = (old.end - same_end, new.end - same_end);

        if old.len().saturating_mul(new.len()) <= MOST_PAIRS {
            cheapest::align(self.pattern, self.lines, old.clone(), new.clone(), ops);
        } else if let [cut, rest @ ..] = cutters {
            let index = self.index.get_or_init(|| Index::new(self.pattern, self.lines));
            for (expected, actual) in cut(self, index, (old.clone(), new.clone())) {
                self.align((old.start..expected, new.start..actual), rest, ops);
                ops.push(LineOp::Keep { expected, actual });
                (old.start, new.start) = (expected + 1, actual + 1);
            }
            self.align((old.clone(), new.clone()), rest, ops);
        } else {
            self.replace_all((old.clone(), new.clone()), ops);
        }
        let keep = |offset| LineOp::Keep { expected: old.end + offset, actual: new.end + offset };
        ops.extend((0..same_end).map(keep));
    }

    /// The lines among `new` that fit this pattern line.
    fn places(
        &self,
        index: &Index,
        expected: usize,
        new: Range<usize>,
    ) -> impl Iterator<Item = usize> {
        let all = index.candidates(expected);
        let from_start = all[all.partition_point(|&actual| actual < new.start)..].iter().copied();
        from_start
            .take_while(move |&actual| actual < new.end)
            .filter(move |&actual| self.fits(expected, actual))
    }

    /// Of the pattern lines that stand once and fit just one line, as many as can keep their order.
    fn unique_pairs(&self, index: &Index, (old, new): Stretch) -> Vec<(usize, usize)> {
        let mut counts = vec![0_usize; index.group_count()];
        old.clone().for_each(|expected| counts[index.group(expected)] += 1);
        // Each pair with the one before it in its chain, and for each length the chain that ends earliest.
        let mut pairs: Vec<((usize, usize), Option<usize>)> = Vec::new();
        let mut chains: Vec<usize> = Vec::new();
        for expected in old.filter(|&expected| counts[index.group(expected)] == 1) {
            let mut places = self.places(index, expected, new.clone());
            if let (Some(actual), None) = (places.next(), places.next()) {
                let length = chains.partition_point(|&last| pairs[last].0.1 < actual);
                pairs.push((
                    (expected, actual),
                    length.checked_sub(1).map(|shorter| chains[shorter]),
                ));
                match chains.get_mut(length) {
                    Some(last) => *last = pairs.len() - 1,
                    None => chains.push(pairs.len() - 1),
                }
            }
        }
        let backwards = std::iter::successors(chains.last().copied(), |&pair| pairs[pair].1);
        let mut longest: Vec<(usize, usize)> = backwards.map(|pair| pairs[pair].0).collect();
        longest.reverse();
        longest
    }

    /// Each pattern line with the next line that fits it, if that is about where it should be.
    fn nearest_pairs(&self, index: &Index, (old, mut new): Stretch) -> Vec<(usize, usize)> {
        let has_gap = self.pattern[old.clone()].iter().any(Line::is_gap);
        let (mut pairs, mut unpaired, mut follows_gap) = (Vec::new(), 0, false);
        for expected in old.clone() {
            follows_gap |= self.pattern[expected].is_gap();
            // Lines that the rest of the pattern has no use for may come first, unless a later gap is for them.
            let spare = if follows_gap || !has_gap {
                new.len().saturating_sub(old.end - expected)
            } else {
                0
            };
            let reach = new.start..new.end.min(new.start + unpaired.max(spare) + SLACK);
            let next_fits = |&actual: &usize| {
                expected + 1 < old.end
                    && actual + 1 < new.end
                    && self.fits(expected + 1, actual + 1)
            };
            // After a gap, a lone line that fits may be one of those that the gap takes.
            let tries = if follows_gap { 1000 } else { 0 };
            let places = || self.places(index, expected, reach.clone());
            match places().take(tries).find(next_fits).or_else(|| places().next()) {
                Some(actual) => {
                    pairs.push((expected, actual));
                    (new.start, unpaired, follows_gap) = (actual + 1, 0, false);
                }
                None => unpaired += 1,
            }
        }
        pairs
    }

    /// For a stretch with no line in common. The first gap takes the lines that are too many.
    fn replace_all(&self, (old, mut new): Stretch, ops: &mut Vec<LineOp>) {
        let needed = self.pattern[old.clone()].iter().filter(|line| !line.is_gap()).count();
        let mut surplus = new.len().saturating_sub(needed);
        for expected in old {
            if self.pattern[expected].is_gap() {
                ops.push(LineOp::Gap { expected });
                new.start += std::mem::take(&mut surplus);
            } else {
                ops.push(LineOp::Remove { expected });
                ops.extend(new.next().map(|actual| LineOp::Add { actual }));
            }
        }
        ops.extend(new.map(|actual| LineOp::Add { actual }));
    }
}
