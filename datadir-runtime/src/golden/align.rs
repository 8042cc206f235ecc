//! Lines up expected lines with actual ones that do not match, for a diff or an update.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::algorithms::{DiffHook, myers};

use super::matching::{self, Effort};
use super::pattern::{Line, Pattern};

/// After this long the rest counts as all changed: still right, but less exact.
const TIME_LIMIT: Duration = Duration::from_secs(1);

/// With indices into the expected lines and the actual ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Keep {
        expected: usize,
        actual: usize,
    },
    /// A `...`, with whatever lines it takes.
    Gap {
        expected: usize,
    },
    Remove {
        expected: usize,
    },
    Add {
        actual: usize,
    },
}

pub(super) fn deadline() -> Instant {
    Instant::now() + TIME_LIMIT
}

pub(super) fn texts(expected: &[&str], actual: &[&str], deadline: Instant) -> Vec<Step> {
    let literal = |(source, text): (usize, &&str)| Line { source, texts: vec![(*text).to_owned()] };
    let pattern: Vec<Line> = expected.iter().enumerate().map(literal).collect();
    Aligner { pattern: &pattern, lines: actual, deadline, steps: Vec::new() }.in_order()
}

pub(super) fn pattern(pattern: &Pattern, lines: &[&str], unordered: bool) -> Vec<Step> {
    let aligner =
        Aligner { pattern: &pattern.lines, lines, deadline: deadline(), steps: Vec::new() };
    if unordered { aligner.in_any_order() } else { aligner.in_order() }
}

struct Aligner<'a> {
    pattern: &'a [Line],
    lines: &'a [&'a str],
    deadline: Instant,
    steps: Vec<Step>,
}

impl Aligner<'_> {
    /// Blocks that still match as a whole are pinned first, and only what lies between is compared.
    fn in_order(mut self) -> Vec<Step> {
        let (mut expected, mut actual) = (0, 0);
        for block in matching::blocks(self.pattern).into_iter().filter(|block| !block.is_empty()) {
            if Instant::now() < self.deadline
                && let Some(start) = matching::place(self.pattern, &block, self.lines, actual)
            {
                self.compare(expected..block.start, actual..start);
                self.keep(block.start, start, block.len());
                (expected, actual) = (block.end, start + block.len());
            }
        }
        self.compare(expected..self.pattern.len(), actual..self.lines.len());
        self.steps
    }

    fn compare(&mut self, expected: Range<usize>, actual: Range<usize>) {
        let lines: Vec<Actual> =
            self.lines[actual.clone()].iter().map(|line| Actual(line)).collect();
        let mut equal = EqualRuns(Vec::new());
        let Ok(()) = myers::diff_deadline(
            &mut equal,
            self.pattern,
            expected.clone(),
            &lines[..],
            0..lines.len(),
            Some(self.deadline),
        );
        let (mut old, mut new) = (expected.start, actual.start);
        for (old_start, offset, length) in equal.0 {
            let new_start = actual.start + offset;
            self.change(old..old_start, new..new_start);
            self.keep(old_start, new_start, length);
            (old, new) = (old_start + length, new_start + length);
        }
        self.change(old..expected.end, new..actual.end);
    }

    fn keep(&mut self, expected: usize, actual: usize, length: usize) {
        self.steps.extend(
            (0..length)
                .map(|offset| Step::Keep { expected: expected + offset, actual: actual + offset }),
        );
    }

    /// Lines with no match on either side. A gap among them takes the new lines, except that each
    /// removed line is given a successor, lest an update turn a check into no check at all.
    fn change(&mut self, expected: Range<usize>, mut actual: Range<usize>) {
        let blocks = matching::blocks(&self.pattern[expected.clone()]);
        for (number, block) in blocks.iter().enumerate() {
            let block = expected.start + block.start..expected.start + block.end;
            let length =
                if blocks.len() == 1 { actual.len() } else { block.len().min(actual.len()) };
            let start = match number {
                0 => actual.start,
                _ if number + 1 == blocks.len() => actual.end - length,
                _ if length == 0 => actual.start,
                _ => self
                    .most_alike(block.start, &mut (actual.start..=actual.end - length))
                    .unwrap_or(actual.start),
            };
            if number > 0 {
                self.steps.push(Step::Gap { expected: block.start - 1 });
            }
            self.steps.extend(block.map(|expected| Step::Remove { expected }));
            self.steps.extend((start..start + length).map(|actual| Step::Add { actual }));
            actual.start = start + length;
        }
    }

    fn most_alike(
        &self,
        expected: usize,
        candidates: &mut dyn DoubleEndedIterator<Item = usize>,
    ) -> Option<usize> {
        let texts = &self.pattern[expected].texts;
        let (first, last) = (texts.first()?, texts.last()?);
        if Instant::now() > self.deadline {
            return candidates.next();
        }
        candidates.rev().max_by_key(|&actual| {
            let line = self.lines[actual];
            let start = line.bytes().zip(first.bytes()).take_while(|(a, b)| a == b).count();
            start + line.bytes().rev().zip(last.bytes().rev()).take_while(|(a, b)| a == b).count()
        })
    }

    /// In the pattern's order, with new lines at the end.
    fn in_any_order(mut self) -> Vec<Step> {
        let owners = matching::pair_up(self.pattern, self.lines, Effort::Until(self.deadline));
        let mut partners = vec![None; self.pattern.len()];
        let mut spare = Vec::new();
        for (actual, owner) in owners.into_iter().enumerate() {
            match owner {
                Some(expected) => partners[expected] = Some(actual),
                None => spare.push(actual),
            }
        }
        let has_gap = self.pattern.iter().any(Line::is_gap);
        for (expected, partner) in partners.into_iter().enumerate() {
            match partner {
                Some(actual) => self.steps.push(Step::Keep { expected, actual }),
                None if self.pattern[expected].is_gap() => self.steps.push(Step::Gap { expected }),
                None => {
                    self.steps.push(Step::Remove { expected });
                    if has_gap
                        && let Some(actual) = self.most_alike(expected, &mut spare.iter().copied())
                    {
                        spare.retain(|&other| other != actual);
                        self.steps.push(Step::Add { actual });
                    }
                }
            }
        }
        if !has_gap {
            // Before the empty line that stands for the file's last newline.
            let ends_in_newline = matches!(self.steps.last(), Some(&Step::Keep { actual, .. }) if self.lines[actual].is_empty());
            let end = self.steps.len() - usize::from(ends_in_newline);
            self.steps.splice(end..end, spare.into_iter().map(|actual| Step::Add { actual }));
        }
        self.steps
    }
}

/// A line of output, which the diff takes as equal to any pattern line that it fits.
struct Actual<'a>(&'a str);

impl PartialEq<Line> for Actual<'_> {
    fn eq(&self, line: &Line) -> bool {
        line.fits(self.0)
    }
}

/// Old start, new start and length.
struct EqualRuns(Vec<(usize, usize, usize)>);

impl DiffHook for EqualRuns {
    type Error = std::convert::Infallible;

    fn equal(&mut self, old: usize, new: usize, length: usize) -> Result<(), Self::Error> {
        self.0.push((old, new, length));
        Ok(())
    }
}
