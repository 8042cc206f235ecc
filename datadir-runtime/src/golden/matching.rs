//! Whether output matches a pattern. If there is any way, it is found, in polynomial time.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::time::Instant;

use super::pattern::{Line, Pattern};

pub(super) fn matches(pattern: &Pattern, actual: &str, unordered: bool) -> bool {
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
        && pair_up(&pattern.lines, &lines, Effort::UntilOneFails).iter().flatten().count() == needed
}

/// The stretches of a pattern before, between and after its gaps; any may be empty.
pub(super) fn blocks(pattern: &[Line]) -> Vec<Range<usize>> {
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
pub(super) fn place(
    pattern: &[Line],
    block: &Range<usize>,
    lines: &[&str],
    from: usize,
) -> Option<usize> {
    let latest = lines.len().checked_sub(block.len())?;
    let first = if block.end == pattern.len() { latest.max(from) } else { from };
    let last = if block.start == 0 { 0 } else { latest };
    (first..=last.min(latest)).find(|&start| {
        pattern[block.clone()].iter().zip(&lines[start..]).all(|(line, text)| line.fits(text))
    })
}

#[derive(Clone, Copy)]
pub(super) enum Effort {
    UntilOneFails,
    Until(Instant),
}

/// For each line of output, the pattern line that it is given to: as many pairs as there can be.
pub(super) fn pair_up(pattern: &[Line], lines: &[&str], effort: Effort) -> Vec<Option<usize>> {
    let mut owners = vec![None; lines.len()];
    // Equal lines are interchangeable, so a literal loses nothing by taking any one of them.
    let mut by_text: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, line) in lines.iter().enumerate() {
        by_text.entry(line).or_default().push(index);
    }
    for (index, line) in pattern.iter().enumerate().rev() {
        if let Some(taken) = line.literal().and_then(|text| by_text.get_mut(text)?.pop()) {
            owners[taken] = Some(index);
        }
    }

    let open: Vec<usize> = (0..lines.len()).filter(|&index| owners[index].is_none()).collect();
    let mut cursor = 0;
    for (index, line) in pattern.iter().enumerate().filter(|(_, line)| line.texts.len() > 1) {
        if matches!(effort, Effort::Until(deadline) if Instant::now() > deadline) {
            break;
        }
        // Output is mostly near the pattern's order, so look on from the last hit.
        let mut round = (cursor..open.len()).chain(0..cursor);
        if let Some(at) = round.find(|&at| owners[open[at]].is_none() && line.fits(lines[open[at]]))
        {
            owners[open[at]] = Some(index);
            cursor = at;
        } else if !make_room(pattern, lines, &open, &mut owners, index)
            && matches!(effort, Effort::UntilOneFails)
        {
            break;
        }
    }
    owners
}

/// Finds a line for `newcomer` by moving other wildcard lines along to lines that also suit them.
fn make_room(
    pattern: &[Line],
    lines: &[&str],
    open: &[usize],
    owners: &mut [Option<usize>],
    newcomer: usize,
) -> bool {
    let mut unseen = open.to_vec();
    // For each line reached: who would take it, and which line that one would give up.
    let mut reached: BTreeMap<usize, (usize, Option<usize>)> = BTreeMap::new();
    let mut queue = VecDeque::from([(newcomer, None)]);
    while let Some((seeker, gives_up)) = queue.pop_front() {
        let mut free = None;
        unseen.retain(|&line| {
            let fits = pattern[seeker].fits(lines[line]);
            if fits {
                reached.insert(line, (seeker, gives_up));
                match owners[line] {
                    Some(owner) => queue.push_back((owner, Some(line))),
                    None => free = Some(line),
                }
            }
            !fits
        });
        if free.is_some() {
            while let Some(line) = free {
                (owners[line], free) = (Some(reached[&line].0), reached[&line].1);
            }
            return true;
        }
    }
    false
}
