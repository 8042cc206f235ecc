//! Whether lines of output match a pattern. If there is any way, it is found, in polynomial time.

use super::line::PatternLine;
use super::pairing::Pairing;

pub fn in_order(pattern: &[PatternLine], lines: &[&str]) -> bool {
    let blocks: Vec<&[PatternLine]> = pattern.split(PatternLine::is_gap).collect();
    let [first, middle @ .., last] = blocks.as_slice() else {
        return block_fits(pattern, lines);
    };
    if lines.len() < first.len() + last.len() {
        return false;
    }
    let (start, rest) = lines.split_at(first.len());
    let (mut rest, end) = rest.split_at(rest.len() - last.len());
    if !block_fits(first, start) || !block_fits(last, end) {
        return false;
    }
    // A block's first place leaves the most room for those after it, so no other need be tried.
    for block in middle.iter().filter(|block| !block.is_empty()) {
        let mut places = rest.windows(block.len());
        let Some(place) = places.position(|lines| block_fits(block, lines)) else { return false };
        rest = &rest[place + block.len()..];
    }
    true
}

/// A block is a stretch of a pattern that has no gap.
fn block_fits(block: &[PatternLine], lines: &[&str]) -> bool {
    block.len() == lines.len() && block.iter().zip(lines).all(|(line, text)| line.fits(text))
}

pub fn in_any_order(pattern: &[PatternLine], lines: &[&str]) -> bool {
    let needed = pattern.iter().filter(|line| !line.is_gap()).count();
    let has_gap = needed < pattern.len();
    let has_right_count = if has_gap { lines.len() >= needed } else { lines.len() == needed };
    has_right_count && Pairing::new(pattern, lines).owners.iter().flatten().count() == needed
}
