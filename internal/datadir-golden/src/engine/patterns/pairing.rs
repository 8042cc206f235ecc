//! Pairs as many pattern lines as possible with one matching output line each, in any order.
//!
//! This is a maximum bipartite matching, which is found by a breadth-first search for augmenting
//! paths.

use super::index::LineIndex;
use super::line::PatternLine;

/// An assignment of output lines to pattern lines.
pub struct Pairing<'a> {
    pub pattern: &'a [PatternLine],
    pub lines: &'a [&'a str],
    /// For each output line, its *owner*, which is the pattern line that it is paired with. An
    /// output line may change owners, but never becomes free again.
    pub owners: Vec<Option<usize>>,
    index: LineIndex,
    /// For each group of equal pattern lines, the number of its leading candidates in `index` that
    /// are known to be taken or not to match.
    skipped: Vec<usize>,
    /// For each group, the position among its candidates at which its last search continued to
    /// another group. The next search starts there, so that it does not scan all the lines that the
    /// group already owns.
    resume_at: Vec<usize>,
    /// For each group, whether a search has visited it. The flag stays set after a failed search,
    /// because no later search could succeed from that group either.
    is_visited: Vec<bool>,
}

/// A node of the search: a pattern line that needs an output line.
#[derive(Clone, Copy)]
struct SearchNode {
    expected: usize,
    /// The assignment that becomes possible if this pattern line finds another output line, and so
    /// frees its current one.
    gives_up: Option<Assignment>,
}

/// The assignment of an output line to the search node with the index `node`.
#[derive(Clone, Copy)]
struct Assignment {
    actual: usize,
    node: usize,
}

impl<'a> Pairing<'a> {
    /// Computes a maximum pairing.
    ///
    /// Lines with wildcards are paired first. If a line must stay unpaired, it is then a literal
    /// line, which an update can rewrite without losing a wildcard.
    pub fn new(pattern: &'a [PatternLine], lines: &'a [&'a str]) -> Self {
        let index = LineIndex::new(pattern, lines);
        let mut pairing = Self {
            pattern,
            lines,
            owners: vec![None; lines.len()],
            skipped: vec![0; index.group_count()],
            resume_at: vec![0; index.group_count()],
            is_visited: vec![false; index.group_count()],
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

    /// Assigns the output line `actual` to the pattern line `unpaired`, if `actual` is free or its
    /// owner can be paired with another line. Returns whether the assignment was made.
    pub fn reserve(&mut self, actual: usize, unpaired: usize) -> bool {
        let owner = self.owners[actual].replace(unpaired);
        let is_done = owner.is_none_or(|owner| self.find_line_for(owner));
        if !is_done {
            self.owners[actual] = owner;
        }
        is_done
    }

    /// Finds an output line for the pattern line `expected`, and reassigns other lines if
    /// necessary. Returns whether it found one.
    fn find_line_for(&mut self, expected: usize) -> bool {
        let mut nodes = Vec::new();
        let Some(last) = self.search(expected, &mut nodes) else { return false };
        let mut next = Some(last);
        while let Some(Assignment { actual, node }) = next {
            self.owners[actual] = Some(nodes[node].expected);
            next = nodes[node].gives_up;
        }
        for node in nodes {
            self.is_visited[self.index.group(node.expected)] = false;
        }
        true
    }

    /// Visits the owners of the lines that each node could take, until one of them finds a free
    /// line.
    fn search(&mut self, expected: usize, nodes: &mut Vec<SearchNode>) -> Option<Assignment> {
        if let Some(found) = self.visit(SearchNode { expected, gives_up: None }, nodes) {
            return Some(found);
        }
        let mut node = 0;
        while let Some(&SearchNode { expected, .. }) = nodes.get(node) {
            let group = self.index.group(expected);
            let start = self.resume_at[group];
            for position in (start..self.index.candidates(expected).len()).chain(0..start) {
                let actual = self.index.candidates(expected)[position];
                let Some(owner) = self.owners[actual] else { continue };
                let is_new = !self.is_visited[self.index.group(owner)];
                if is_new && self.pattern[expected].matches(self.lines[actual]) {
                    self.resume_at[group] = position;
                    let gives_up = Some(Assignment { actual, node });
                    if let Some(found) = self.visit(SearchNode { expected: owner, gives_up }, nodes)
                    {
                        return Some(found);
                    }
                }
            }
            node += 1;
        }
        None
    }

    /// Adds `node` to the search unless its group was already visited, and returns a free line that
    /// matches it.
    fn visit(&mut self, node: SearchNode, nodes: &mut Vec<SearchNode>) -> Option<Assignment> {
        let group = self.index.group(node.expected);
        if self.is_visited[group] {
            return None;
        }
        self.is_visited[group] = true;
        nodes.push(node);
        let line = &self.pattern[node.expected];
        for &actual in &self.index.candidates(node.expected)[self.skipped[group]..] {
            if self.owners[actual].is_none() && line.matches(self.lines[actual]) {
                return Some(Assignment { actual, node: nodes.len() - 1 });
            }
            self.skipped[group] += 1;
        }
        None
    }
}
