//! Gives as many pattern lines as possible a line of output each, in any order.
//!
//! This is a maximum bipartite matching, by a breadth-first search for augmenting paths.

use super::index::LineIndex;
use super::line::PatternLine;

pub struct Pairing<'a> {
    pub pattern: &'a [PatternLine],
    pub lines: &'a [&'a str],
    /// For each line of output, the pattern line that has it. None is ever free again.
    pub owners: Vec<Option<usize>>,
    index: LineIndex,
    /// For each group of equal pattern lines, how many of its candidates are taken or do not fit.
    passed: Vec<usize>,
    /// For each group, the position among its candidates at which its last search succeeded. The next
    /// search starts there, so that it does not pass all the lines that the group already owns.
    resume_at: Vec<usize>,
    /// For each group, whether a search has reached it. After a search that failed this stays set,
    /// as no later one could get further from there.
    is_reached: Vec<bool>,
}

/// A pattern line that looks for a line of output.
#[derive(Clone, Copy)]
struct Seeker {
    expected: usize,
    /// What becomes of the line that it has now, if it finds another.
    gives_up: Option<Handover>,
}

/// A line of output, and the index of the seeker that takes it.
#[derive(Clone, Copy)]
struct Handover {
    actual: usize,
    seeker: usize,
}

impl<'a> Pairing<'a> {
    /// Lines with wildcards choose first. If one line must go without, it is then a literal, which an
    /// update can rewrite without losing a check.
    pub fn new(pattern: &'a [PatternLine], lines: &'a [&'a str]) -> Self {
        let index = LineIndex::new(pattern, lines);
        let mut pairing = Self {
            pattern,
            lines,
            owners: vec![None; lines.len()],
            passed: vec![0; index.group_count()],
            resume_at: vec![0; index.group_count()],
            is_reached: vec![false; index.group_count()],
            index,
        };
        for has_wildcard in [true, false] {
            for (expected, line) in pattern.iter().enumerate() {
                if !line.is_gap() && line.has_wildcard() == has_wildcard {
                    pairing.find_line_for(expected);
                }
            }
        }
        pairing
    }

    /// Gives a line of output to a pattern line that has none, if its owner can take another.
    pub fn reserve(&mut self, actual: usize, unpaired: usize) -> bool {
        let owner = self.owners[actual].replace(unpaired);
        let is_done = owner.is_none_or(|owner| self.find_line_for(owner));
        if !is_done {
            self.owners[actual] = owner;
        }
        is_done
    }

    /// Takes a free line, or else moves other pattern lines along until one is free.
    fn find_line_for(&mut self, expected: usize) -> bool {
        let mut seekers = Vec::new();
        let Some(last) = self.search(expected, &mut seekers) else { return false };
        let mut next = Some(last);
        while let Some(Handover { actual, seeker }) = next {
            self.owners[actual] = Some(seekers[seeker].expected);
            next = seekers[seeker].gives_up;
        }
        for seeker in seekers {
            self.is_reached[self.index.group(seeker.expected)] = false;
        }
        true
    }

    /// Enlists the owners of the lines that a seeker wants, until one of them finds a free line.
    fn search(&mut self, expected: usize, seekers: &mut Vec<Seeker>) -> Option<Handover> {
        if let Some(found) = self.enlist(Seeker { expected, gives_up: None }, seekers) {
            return Some(found);
        }
        let mut seeker = 0;
        while let Some(&Seeker { expected, .. }) = seekers.get(seeker) {
            let group = self.index.group(expected);
            let start = self.resume_at[group];
            for position in (start..self.index.candidates(expected).len()).chain(0..start) {
                let actual = self.index.candidates(expected)[position];
                let Some(owner) = self.owners[actual] else { continue };
                let is_new = !self.is_reached[self.index.group(owner)];
                if is_new && self.pattern[expected].fits(self.lines[actual]) {
                    self.resume_at[group] = position;
                    let gives_up = Some(Handover { actual, seeker });
                    if let Some(found) = self.enlist(Seeker { expected: owner, gives_up }, seekers)
                    {
                        return Some(found);
                    }
                }
            }
            seeker += 1;
        }
        None
    }

    /// Adds a seeker unless its group has one, and returns a free line that fits it.
    fn enlist(&mut self, seeker: Seeker, seekers: &mut Vec<Seeker>) -> Option<Handover> {
        let group = self.index.group(seeker.expected);
        if self.is_reached[group] {
            return None;
        }
        self.is_reached[group] = true;
        seekers.push(seeker);
        let line = &self.pattern[seeker.expected];
        for &actual in &self.index.candidates(seeker.expected)[self.passed[group]..] {
            if self.owners[actual].is_none() && line.fits(self.lines[actual]) {
                return Some(Handover { actual, seeker: seekers.len() - 1 });
            }
            self.passed[group] += 1;
        }
        None
    }
}
