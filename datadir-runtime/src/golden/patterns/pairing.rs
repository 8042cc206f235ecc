//! `unordered`: gives as many pattern lines as possible a line of output each.

use super::index::Index;
use super::syntax::Line;

pub struct Pairing<'a> {
    pattern: &'a [Line],
    lines: &'a [&'a str],
    index: Index,
    /// For each line of output, the pattern line that has it. None is ever free again.
    pub owners: Vec<Option<usize>>,
    /// For each group of equal pattern lines, how many of its candidates are taken or do not fit.
    passed: Vec<usize>,
    /// For each group, whether a search has reached it. After a search that failed this stays set,
    /// as no later one could get further from there.
    is_reached: Vec<bool>,
}

/// A pattern line that looks for a line of output.
#[derive(Clone, Copy)]
struct Seeker {
    line: usize,
    /// The line that it has now, and the earlier seeker that would take that over.
    gives_up: Option<(usize, usize)>,
}

impl<'a> Pairing<'a> {
    /// Lines with wildcards choose first. If one line must go without, it is then a literal, which an
    /// update can rewrite without losing a check.
    pub fn new(pattern: &'a [Line], lines: &'a [&'a str]) -> Self {
        let index = Index::new(pattern, lines);
        let (passed, is_reached) = (vec![0; index.group_count()], vec![false; index.group_count()]);
        let mut pairing =
            Self { pattern, lines, index, owners: vec![None; lines.len()], passed, is_reached };
        for has_wildcard in [true, false] {
            for (number, line) in pattern.iter().enumerate() {
                if !line.is_gap() && line.has_wildcard() == has_wildcard {
                    pairing.find_line_for(number);
                }
            }
        }
        pairing
    }

    /// Gives a line of output to a pattern line that has none, if its owner can take another.
    pub fn reserve(&mut self, line: usize, unpaired: usize) -> bool {
        let owner = self.owners[line].replace(unpaired);
        let is_done = owner.is_none_or(|owner| self.find_line_for(owner));
        if !is_done {
            self.owners[line] = owner;
        }
        is_done
    }

    /// Takes a free line, or else moves other pattern lines along until one is free.
    fn find_line_for(&mut self, newcomer: usize) -> bool {
        let mut seekers = Vec::new();
        let mut free = self.enlist(Seeker { line: newcomer, gives_up: None }, &mut seekers);
        let mut next = 0;
        while free.is_none() && next < seekers.len() {
            let seeker = seekers[next].line;
            for position in 0..self.index.candidates(seeker).len() {
                let wanted = self.index.candidates(seeker)[position];
                if let Some(owner) = self.owners[wanted]
                    && !self.is_reached[self.index.group(owner)]
                    && self.pattern[seeker].fits(self.lines[wanted])
                {
                    free = self.enlist(
                        Seeker { line: owner, gives_up: Some((wanted, next)) },
                        &mut seekers,
                    );
                    if free.is_some() {
                        break;
                    }
                }
            }
            next += 1;
        }
        let Some(free) = free else { return false };
        let mut handover = Some((free, seekers.len() - 1));
        while let Some((line, taker)) = handover {
            self.owners[line] = Some(seekers[taker].line);
            handover = seekers[taker].gives_up;
        }
        for seeker in seekers {
            self.is_reached[self.index.group(seeker.line)] = false;
        }
        true
    }

    /// Adds a seeker unless its group has one, and returns a free line that fits it.
    fn enlist(&mut self, seeker: Seeker, seekers: &mut Vec<Seeker>) -> Option<usize> {
        let group = self.index.group(seeker.line);
        if std::mem::replace(&mut self.is_reached[group], true) {
            return None;
        }
        seekers.push(seeker);
        loop {
            let line = *self.index.candidates(seeker.line).get(self.passed[group])?;
            if self.owners[line].is_none() && self.pattern[seeker.line].fits(self.lines[line]) {
                return Some(line);
            }
            self.passed[group] += 1;
        }
    }
}
