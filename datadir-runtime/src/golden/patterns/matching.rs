//! Whether output matches a pattern. If there is any way, it is found, in polynomial time.

use std::ops::Range;

use super::pairing::Pairing;
use super::syntax::{Line, Pattern};

pub fn matches(pattern: &Pattern, actual: &str, unordered: bool) -> bool {
    let lines = pattern.lines_to_match(actual);
    if !unordered {
        let mut cursor = 0;
        return blocks(&pattern.lines).into_iter().all(|block| {
            let start = place(&pattern.lines, &block, &lines, cursor);
            start.inspect(|start| cursor = start + block.len()).is_some()
        });
    }
    let needed = pattern.lines.iter().filter(|line| !line.is_gap()).count();
    let has_gap = needed < pattern.lines.len();
    (needed == lines.len() || (has_gap && needed < lines.len()))
        && Pairing::new(&pattern.lines, &lines).owners.iter().flatten().count() == needed
}

/// The stretches of a pattern before, between and after its gaps; any may be empty.
fn blocks(pattern: &[Line]) -> Vec<Range<usize>> {
    let mut start = 0;
    let range = |block: &[Line]| {
        let range = start..start + block.len();
        start = range.end + 1;
        range
    };
    pattern.split(Line::is_gap).map(range).collect()
}

/// The first place at or after `from` where a whole block fits. That leaves the most room for the
/// blocks after it, so no other place need ever be tried.
fn place(pattern: &[Line], block: &Range<usize>, lines: &[&str], from: usize) -> Option<usize> {
    let latest = lines.len().checked_sub(block.len())?;
    let first = if block.end == pattern.len() { latest.max(from) } else { from };
    let last = if block.start == 0 { 0 } else { latest };
    (first..=last.min(latest)).find(|&start| {
        pattern[block.clone()].iter().zip(&lines[start..]).all(|(line, text)| line.fits(text))
    })
}
