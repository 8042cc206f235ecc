//! For each line of a pattern, the few lines of output that may fit it.
//!
//! Trying every line on every other would take minutes for a long log. A literal line is looked up by
//! its text. One with wildcards is looked up by a short substring, which any line that fits must hold
//! too; the one that is rarest in the pattern tells lines apart best.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::line::PatternLine;
use crate::golden::engine::leniency::BLANKS;

/// In bytes.
const LONGEST_SUBSTRING: usize = 8;
/// Stands at both ends of a line, which tells `[..] 12` from `[..] 123`.
const EDGE: &str = "\n";

pub struct LineIndex {
    /// For each pattern line, its group: equal lines share one.
    groups: Vec<usize>,
    /// For each group, which of `lists` has its candidates.
    list_of_group: Vec<usize>,
    lists: Vec<Vec<usize>>,
}

/// What a line of output must be, or hold, to be a candidate.
#[derive(PartialEq, Eq, Hash)]
enum Clue<'a> {
    WholeLine(&'a str),
    Substring(&'a [u8]),
}

impl LineIndex {
    pub fn new(pattern: &[PatternLine], lines: &[&str]) -> Self {
        let mut group_of_texts = HashMap::new();
        let mut distinct_lines = Vec::new();
        let mut groups = Vec::new();
        for line in pattern {
            let group = group_of_texts.entry(&line.texts).or_insert_with(|| {
                distinct_lines.push(line);
                distinct_lines.len() - 1
            });
            groups.push(*group);
        }

        let required: Vec<Vec<String>> =
            distinct_lines.iter().copied().map(required_texts).collect();
        let mut frequencies: HashMap<&[u8], usize> = HashMap::new();
        for substring in required.iter().flat_map(|texts| substrings(texts)) {
            *frequencies.entry(substring).or_default() += 1;
        }

        let mut list_of_clue = HashMap::new();
        let mut list_of_group = Vec::new();
        for (line, texts) in distinct_lines.iter().zip(&required) {
            let rarest = substrings(texts).min_by_key(|sub| (frequencies[sub], Reverse(sub.len())));
            let clue = match rarest {
                Some(substring) => Clue::Substring(substring),
                None => Clue::WholeLine(line.texts.first().map_or("", String::as_str)),
            };
            let next_list = list_of_clue.len();
            list_of_group.push(*list_of_clue.entry(clue).or_insert(next_list));
        }
        Self { groups, list_of_group, lists: lines_by_clue(&list_of_clue, lines) }
    }

    pub fn group(&self, pattern_line: usize) -> usize {
        self.groups[pattern_line]
    }

    pub fn group_count(&self) -> usize {
        self.list_of_group.len()
    }

    /// In order: every line of output that fits, and perhaps some that do not.
    pub fn candidates(&self, pattern_line: usize) -> &[usize] {
        let list = self.list_of_group[self.group(pattern_line)];
        &self.lists[list]
    }
}

/// For a line with wildcards, the texts that a line which fits it must hold, once it has its edges.
fn required_texts(line: &PatternLine) -> Vec<String> {
    let [first, middle @ .., last] = line.texts.as_slice() else { return Vec::new() };
    // Under `trim_line_ends`, the output may lack the blanks before a wildcard.
    let mut texts = vec![format!("{EDGE}{}", first.trim_end_matches(BLANKS))];
    texts.extend(middle.iter().map(|text| text.trim_end_matches(BLANKS).to_owned()));
    texts.push(format!("{last}{EDGE}"));
    texts
}

fn substrings(texts: &[String]) -> impl Iterator<Item = &[u8]> {
    texts.iter().flat_map(|text| text.as_bytes().windows(text.len().clamp(1, LONGEST_SUBSTRING)))
}

/// For each list, the numbers of the lines that have its clue.
fn lines_by_clue(list_of_clue: &HashMap<Clue, usize>, lines: &[&str]) -> Vec<Vec<usize>> {
    let mut substring_lengths = HashSet::new();
    for clue in list_of_clue.keys() {
        if let Clue::Substring(substring) = clue {
            substring_lengths.insert(substring.len());
        }
    }
    let mut lists: Vec<Vec<usize>> = vec![Vec::new(); list_of_clue.len()];
    for (number, line) in lines.iter().enumerate() {
        let with_edges = format!("{EDGE}{line}{EDGE}");
        let mut clues = vec![Clue::WholeLine(line)];
        for &length in &substring_lengths {
            clues.extend(with_edges.as_bytes().windows(length).map(Clue::Substring));
        }
        for &list in clues.iter().filter_map(|clue| list_of_clue.get(clue)) {
            if lists[list].last() != Some(&number) {
                lists[list].push(number);
            }
        }
    }
    lists
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This is what keeps the work near linear.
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
}
