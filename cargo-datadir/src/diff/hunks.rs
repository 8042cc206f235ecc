//! Compares two texts line by line, and groups the differences into hunks.

use std::time::Duration;

use similar::{Algorithm, ChangeTag, TextDiff};

/// How many unchanged lines are shown before and after a change.
const CONTEXT: usize = 3;
/// The time limit for finding a minimal diff. After it, the diff is still correct, but may be
/// longer than necessary.
const TIMEOUT: Duration = Duration::from_secs(1);

pub struct Line {
    pub tag: ChangeTag,
    /// The number of lines of the old text that precede this line.
    pub old_index: usize,
    /// The number of lines of the new text that precede this line.
    pub new_index: usize,
    /// The pieces of the line, including its line ending.
    pub spans: Vec<Span>,
}

pub struct Span {
    pub text: String,
    pub is_changed_word: bool,
}

impl Line {
    pub fn text(&self) -> String {
        self.spans.iter().map(|span| span.text.as_str()).collect()
    }

    pub fn is_in_old(&self) -> bool {
        self.tag != ChangeTag::Insert
    }

    pub fn is_in_new(&self) -> bool {
        self.tag != ChangeTag::Delete
    }

    pub fn sign(&self) -> char {
        match self.tag {
            ChangeTag::Equal => ' ',
            ChangeTag::Delete => '-',
            ChangeTag::Insert => '+',
        }
    }
}

/// Returns the hunks in which two texts differ. Finding the changed words within a line is slow, so
/// it is done only if `marks_words` is set.
pub fn between(old: &str, new: &str, marks_words: bool) -> Vec<Vec<Line>> {
    let lines = all_lines(old, new, marks_words);
    let mut is_shown = vec![false; lines.len()];
    for (index, line) in lines.iter().enumerate() {
        if line.tag != ChangeTag::Equal {
            let end = lines.len().min(index + CONTEXT + 1);
            is_shown[index.saturating_sub(CONTEXT)..end].fill(true);
        }
    }
    let mut hunks = vec![Vec::new()];
    for (line, is_shown) in lines.into_iter().zip(is_shown) {
        match hunks.last_mut() {
            Some(hunk) if is_shown => hunk.push(line),
            _ => hunks.push(Vec::new()),
        }
    }
    hunks.retain(|hunk| !hunk.is_empty());
    hunks
}

fn all_lines(old: &str, new: &str, marks_words: bool) -> Vec<Line> {
    // Split the lines here, because `similar` treats a lone CR as a line ending and Git does not.
    let old: Vec<&str> = old.split_inclusive('\n').collect();
    let new: Vec<&str> = new.split_inclusive('\n').collect();
    let diff =
        TextDiff::configure().algorithm(Algorithm::Myers).timeout(TIMEOUT).diff_slices(&old, &new);
    let mut lines = Vec::new();
    for operation in diff.ops() {
        if marks_words {
            for change in diff.iter_inline_changes(operation) {
                let spans = change.values().iter();
                let spans = spans.map(|&(is_changed_word, text)| Span::new(text, is_changed_word));
                push(&mut lines, change.tag(), spans.collect());
            }
        } else {
            for change in diff.iter_changes(operation) {
                push(&mut lines, change.tag(), vec![Span::new(change.value(), false)]);
            }
        }
    }
    lines
}

fn push(lines: &mut Vec<Line>, tag: ChangeTag, spans: Vec<Span>) {
    let last = lines.last();
    let old_index = last.map_or(0, |last| last.old_index + usize::from(last.is_in_old()));
    let new_index = last.map_or(0, |last| last.new_index + usize::from(last.is_in_new()));
    lines.push(Line { tag, old_index, new_index, spans });
}

impl Span {
    fn new(text: &str, is_changed_word: bool) -> Self {
        Self { text: text.to_owned(), is_changed_word }
    }
}
