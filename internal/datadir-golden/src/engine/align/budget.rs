//! Limits how much work an alignment spends on comparing every pair of lines.
//!
//! The limit counts work and not time, so that an update stores the same file on every machine.

use crate::engine::patterns::line::PatternLine;

/// The work that one alignment may do, in bytes compared. That is about a million pairs of short
/// lines.
const TOTAL: usize = 80_000_000;
/// The cost of comparing two lines, in addition to their bytes.
const COST_PER_PAIR: usize = 40;

/// The work that an alignment may still do.
pub struct Budget {
    remaining: usize,
}

impl Budget {
    pub fn new() -> Self {
        Self { remaining: TOTAL }
    }

    /// Deducts the cost of comparing every line of `pattern` with every line in a range of the
    /// output, given the [`size`] of that range. Returns `false`, and deducts nothing, if too
    /// little is left.
    pub fn try_spend(&mut self, pattern: &[PatternLine], size: usize) -> bool {
        // Each text between two wildcards needs a search of its own.
        let passes: usize = pattern.iter().map(|line| line.texts.len().max(1)).sum();
        match self.remaining.checked_sub(passes.saturating_mul(size)) {
            Some(remaining) => {
                self.remaining = remaining;
                true
            }
            None => false,
        }
    }
}

/// Returns the cost of comparing one literal line with each of `lines`.
pub fn size(lines: &[&str]) -> usize {
    lines.iter().map(|line| COST_PER_PAIR + line.len()).sum()
}
