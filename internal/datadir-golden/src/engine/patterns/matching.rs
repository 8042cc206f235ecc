//! Decides whether output lines match a pattern. If any match exists, it is found in polynomial
//! time.
//!
//! A *block* is a run of pattern lines that contains no gap.

use super::line::PatternLine;
use super::pairing::Pairing;

/// Returns whether `lines` match `pattern` in order.
pub fn in_order(pattern: &[PatternLine], lines: &[&str]) -> bool {
    let blocks: Vec<&[PatternLine]> = pattern.split(PatternLine::is_gap).collect();
    let [first, middle @ .., last] = blocks.as_slice() else {
        return block_matches(pattern, lines);
    };
    if lines.len() < first.len() + last.len() {
        return false;
    }
    let (start, rest) = lines.split_at(first.len());
    let (mut rest, end) = rest.split_at(rest.len() - last.len());
    if !block_matches(first, start) || !block_matches(last, end) {
        return false;
    }
    // The first match of a block leaves the most room for later blocks, so there is no need to
    // backtrack.
    for block in middle.iter().filter(|block| !block.is_empty()) {
        let Some(start) = find_block(block, rest) else { return false };
        rest = &rest[start + block.len()..];
    }
    true
}

/// Returns the index of the first line at which `block`, which is not empty, matches.
fn find_block(block: &[PatternLine], lines: &[&str]) -> Option<usize> {
    // In repetitive text, most of a block matches everywhere. The pattern line or the output line
    // that failed at one position usually fails at the next too, so those two are tried first.
    let mut failed_in_block = 0;
    let mut failed_in_lines: usize = 0;
    for start in 0..=lines.len().checked_sub(block.len())? {
        let likely = [failed_in_block, failed_in_lines.saturating_sub(start)];
        let mut offsets = likely.into_iter().chain(0..block.len());
        match offsets.find(|&offset| !block[offset].matches(lines[start + offset])) {
            Some(offset) => {
                failed_in_block = offset;
                failed_in_lines = start + offset;
            }
            None => return Some(start),
        }
    }
    None
}

fn block_matches(block: &[PatternLine], lines: &[&str]) -> bool {
    block.len() == lines.len() && block.iter().zip(lines).all(|(line, text)| line.matches(text))
}

/// Returns whether some order of `lines` matches `pattern`.
pub fn in_any_order(pattern: &[PatternLine], lines: &[&str]) -> bool {
    let needed = pattern.iter().filter(|line| !line.is_gap()).count();
    let has_gap = needed < pattern.len();
    let has_right_count = if has_gap { lines.len() >= needed } else { lines.len() == needed };
    has_right_count && Pairing::new(pattern, lines).owners.iter().flatten().count() == needed
}
