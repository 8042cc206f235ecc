//! For each line of a pattern, the few lines of output that may fit it.
//!
//! Trying every line on every other would take minutes for a long log. A literal line is looked up
//! by its text. One with wildcards is looked up by a *scrap*: up to eight bytes of its text, the
//! rarest in the pattern, which any line that fits must hold too.

use std::collections::BTreeMap;

use super::syntax::Line;
use crate::golden::options::BLANKS;

const LONGEST_SCRAP: usize = 8;

pub struct Index {
    /// For each pattern line, its group: equal lines share one.
    groups: Vec<usize>,
    /// For each group, which of the lists is its own.
    list_of_group: Vec<usize>,
    lists: Vec<Vec<usize>>,
}

impl Index {
    pub fn new(pattern: &[Line], lines: &[&str]) -> Self {
        // A line's text holds no newline, so one can stand for each wildcard.
        let texts: Vec<String> = pattern.iter().map(|line| line.texts.join("\n")).collect();
        let mut by_text: BTreeMap<&str, usize> = BTreeMap::new();
        let mut index = Self { groups: Vec::new(), list_of_group: Vec::new(), lists: Vec::new() };
        let mut with_wildcards = Vec::new();
        for (line, text) in pattern.iter().zip(&texts) {
            let new = index.lists.len();
            let group = *by_text.entry(text).or_insert(new);
            index.groups.push(group);
            if group == new {
                index.list_of_group.push(new);
                index.lists.push(Vec::new());
                if line.has_wildcard() {
                    with_wildcards.push((group, scraps(line)));
                }
            }
        }
        for (number, line) in lines.iter().enumerate() {
            if let Some(&group) = by_text.get(line) {
                index.lists[group].push(number);
            }
        }
        if !with_wildcards.is_empty() {
            index.add_by_scraps(&with_wildcards, lines);
        }
        index
    }

    fn add_by_scraps(&mut self, groups: &[(usize, Vec<Scrap>)], lines: &[&str]) {
        // Scraps that share a slot share a list, which only makes it longer.
        let count: usize = groups.iter().map(|(_, scraps)| scraps.len()).sum();
        let bits = (8 * count).ilog2().clamp(10, 24);
        let slot = |bytes: u64| (bytes.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as usize;
        let mut uses = vec![0_usize; 1 << bits];
        for scrap in groups.iter().flat_map(|(_, scraps)| scraps) {
            uses[slot(scrap.bytes)] += 1;
        }

        let mut list_of_slot = vec![usize::MAX; 1 << bits];
        let mut masks = Vec::new();
        for (group, scraps) in groups {
            let rarest = scraps.iter().min_by_key(|scrap| (uses[slot(scrap.bytes)], !scrap.mask));
            let Scrap { bytes, mask } = *rarest.expect("the start of a line is a scrap");
            if list_of_slot[slot(bytes)] == usize::MAX {
                list_of_slot[slot(bytes)] = *group;
            }
            self.list_of_group[*group] = list_of_slot[slot(bytes)];
            if !masks.contains(&mask) {
                masks.push(mask);
            }
        }

        for (number, line) in lines.iter().enumerate() {
            let mut window = 0_u64;
            for byte in ["\n", line, "\n"].concat().into_bytes() {
                window = window << 8 | u64::from(byte);
                for mask in &masks {
                    let list = list_of_slot[slot(window & mask)];
                    if list != usize::MAX && self.lists[list].last() != Some(&number) {
                        self.lists[list].push(number);
                    }
                }
            }
        }
    }

    pub fn group(&self, pattern_line: usize) -> usize {
        self.groups[pattern_line]
    }

    pub fn group_count(&self) -> usize {
        self.lists.len()
    }

    /// In order: every line of output that fits, and perhaps some that do not.
    pub fn candidates(&self, pattern_line: usize) -> &[usize] {
        &self.lists[self.list_of_group[self.groups[pattern_line]]]
    }
}

#[derive(Clone, Copy)]
struct Scrap {
    bytes: u64,
    /// Ones over as many bytes as it has.
    mask: u64,
}

/// With a newline for each end of the line, which tells `[..] 12` from `[..] 123`.
fn scraps(line: &Line) -> Vec<Scrap> {
    let mut scraps = Vec::new();
    for (number, text) in line.texts.iter().enumerate() {
        let edge = |is_edge: bool| if is_edge { "\n" } else { "" };
        let is_last = number + 1 == line.texts.len();
        // Under `trim_line_ends` the output may lack these.
        let text = if is_last { text } else { text.trim_end_matches(BLANKS) };
        let text = [edge(number == 0), text, edge(is_last)].concat();
        let length = text.len().clamp(1, LONGEST_SCRAP);
        let mask = u64::MAX >> (8 * (LONGEST_SCRAP - length));
        let mut window = 0_u64;
        for (offset, byte) in text.bytes().enumerate() {
            window = window << 8 | u64::from(byte);
            if offset + 1 >= length {
                scraps.push(Scrap { bytes: window & mask, mask });
            }
        }
    }
    scraps
}
