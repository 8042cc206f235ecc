//! Finds, for each line of a pattern, the few output lines that may match it.
//!
//! Trying every pattern line on every output line would take minutes for a long log. Instead, a
//! literal line is looked up by its text. A line with wildcards is looked up by one of its
//! substrings, which every matching line must contain too. The substring that is rarest in the
//! pattern is used, because it distinguishes lines best.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::line::PatternLine;
use super::substrings::{self, SubstringMap};
use crate::engine::leniency::BLANKS;

/// The lengths that a substring may have, in bytes. Each one in use costs a pass over the output.
const SUBSTRING_LENGTHS: [usize; 11] = [64, 32, 16, 8, 7, 6, 5, 4, 3, 2, 1];
/// A marker that is added to both ends of a line, so that `[..] 12` and `[..] 123` have different
/// substrings.
const EDGE: &str = "\n";

/// The candidate output lines for each line of a pattern.
pub struct LineIndex {
    /// The group of each pattern line. Equal lines are in the same group.
    groups: Vec<usize>,
    /// For each group, the index in `lists` of its candidates.
    list_of_group: Vec<usize>,
    /// Lists of indices of output lines, each in ascending order.
    lists: Vec<Vec<usize>>,
}

/// A part of a pattern line that every matching output line contains.
struct Substring {
    hash: u64,
    length: usize,
}

/// What the output is searched for, and the list that each search fills.
struct Searches<'a> {
    list_of_line: HashMap<&'a str, usize>,
    list_of_substring: SubstringMap,
    substring_lengths: Vec<usize>,
    list_count: usize,
}

impl LineIndex {
    pub fn new(pattern: &[PatternLine], lines: &[&str]) -> Self {
        let mut group_of_texts = HashMap::with_capacity(pattern.len());
        let mut distinct_lines = Vec::new();
        let mut groups = Vec::new();
        for line in pattern {
            let group = group_of_texts.entry(&line.texts).or_insert_with(|| {
                distinct_lines.push(line);
                distinct_lines.len() - 1
            });
            groups.push(*group);
        }

        let required: Vec<Vec<Substring>> =
            distinct_lines.iter().copied().map(required_substrings).collect();
        let mut frequencies = SubstringMap::new();
        for substring in required.iter().flatten() {
            *frequencies.get_or_insert(substring.hash, 0) += 1;
        }

        let mut searches = Searches::new();
        let mut list_of_group = Vec::new();
        for (line, substrings) in distinct_lines.iter().zip(&required) {
            let rarity = |sub: &&Substring| (frequencies.get(sub.hash), Reverse(sub.length));
            list_of_group.push(match substrings.iter().min_by_key(rarity) {
                Some(rarest) => searches.add_substring(rarest),
                None => searches.add_line(line.texts.first().map_or("", String::as_str)),
            });
        }
        Self { groups, list_of_group, lists: searches.run(lines) }
    }

    pub fn group(&self, pattern_line: usize) -> usize {
        self.groups[pattern_line]
    }

    pub fn group_count(&self) -> usize {
        self.list_of_group.len()
    }

    /// Returns, in ascending order, every output line that matches, and possibly some that do not.
    pub fn candidates(&self, pattern_line: usize) -> &[usize] {
        let list = self.list_of_group[self.group(pattern_line)];
        &self.lists[list]
    }
}

/// Returns substrings that every matching output line contains, once [`EDGE`] is added to its ends.
/// Returns none for a line without wildcards.
fn required_substrings(line: &PatternLine) -> Vec<Substring> {
    let [first, middle @ .., last] = line.texts.as_slice() else { return Vec::new() };
    // With `trim_line_ends`, the output may lack the spaces and tabs before a wildcard.
    let mut texts = vec![format!("{EDGE}{}", first.trim_end_matches(BLANKS))];
    texts.extend(middle.iter().map(|text| text.trim_end_matches(BLANKS).to_owned()));
    texts.push(format!("{last}{EDGE}"));

    let mut required = Vec::new();
    for text in &texts {
        if let Some(&length) = SUBSTRING_LENGTHS.iter().find(|&&length| length <= text.len()) {
            // Neighboring substrings are almost the same, so only a sample is worth counting.
            let hashes = substrings::hashes(text, length);
            let last = hashes.len() - 1;
            for start in (0..last).step_by(length.div_ceil(4)) {
                required.push(Substring { hash: hashes[start], length });
            }
            required.push(Substring { hash: hashes[last], length });
        }
    }
    required
}

impl<'a> Searches<'a> {
    fn new() -> Self {
        Self {
            list_of_line: HashMap::new(),
            list_of_substring: SubstringMap::new(),
            substring_lengths: Vec::new(),
            list_count: 0,
        }
    }

    /// Adds a search for the lines that equal `line`, and returns the index of its list.
    fn add_line(&mut self, line: &'a str) -> usize {
        let list = *self.list_of_line.entry(line).or_insert(self.list_count);
        self.list_count = self.list_count.max(list + 1);
        list
    }

    /// Adds a search for the lines that contain `substring`, and returns the index of its list.
    fn add_substring(&mut self, substring: &Substring) -> usize {
        if !self.substring_lengths.contains(&substring.length) {
            self.substring_lengths.push(substring.length);
        }
        let list = *self.list_of_substring.get_or_insert(substring.hash, self.list_count);
        self.list_count = self.list_count.max(list + 1);
        list
    }

    /// Returns, for each search, the indices of the lines that it finds.
    fn run(&self, lines: &[&str]) -> Vec<Vec<usize>> {
        let mut lists: Vec<Vec<usize>> = vec![Vec::new(); self.list_count];
        for (index, line) in lines.iter().enumerate() {
            if let Some(&list) = self.list_of_line.get(line) {
                lists[list].push(index);
            }
            let with_edges = format!("{EDGE}{line}{EDGE}");
            for &length in &self.substring_lengths {
                for hash in substrings::hashes(&with_edges, length) {
                    let Some(list) = self.list_of_substring.get(hash) else { continue };
                    if lists[list].last() != Some(&index) {
                        lists[list].push(index);
                    }
                }
            }
        }
        lists
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Short candidate lists keep the time to match close to linear.
    #[test]
    fn each_of_many_similar_lines_has_few_candidates() {
        for form in ["job # done", "[..] job # done", "[..] #", "id#:[..]", "[..]/#.rs[..]"] {
            let written: Vec<String> =
                (0..2000).map(|number| form.replace('#', &number.to_string())).collect();
            let parse = |line: &String| {
                PatternLine::new(line.split("[..]").map(str::to_owned).collect(), false)
            };
            let pattern: Vec<PatternLine> = written.iter().map(parse).collect();
            let output: Vec<String> =
                written.iter().map(|line| line.replace("[..]", "x")).collect();
            let lines: Vec<&str> = output.iter().map(String::as_str).collect();

            let index = LineIndex::new(&pattern, &lines);
            for number in 0..pattern.len() {
                assert_eq!(index.candidates(number), [number], "{form}");
            }
        }
    }

    #[test]
    fn lines_that_share_every_short_substring_have_few_candidates() {
        let output: Vec<String> = (0..4096)
            .map(|number| format!("{number:012b}").replace('0', "no ").replace('1', "yes"))
            .collect();
        let with_wildcard = |line: &String| PatternLine::new(vec![line.clone(), "".into()], false);
        let pattern: Vec<PatternLine> = output.iter().map(with_wildcard).collect();
        let lines: Vec<&str> = output.iter().map(String::as_str).collect();

        let index = LineIndex::new(&pattern, &lines);
        for number in 0..pattern.len() {
            let candidates = index.candidates(number);
            assert!(candidates.contains(&number) && candidates.len() <= 8, "{candidates:?}");
        }
    }
}
