//! Matches one line of a pattern against one line of output.

use crate::engine::leniency::BLANKS;

/// The [similarity](PatternLine::similarity) of two equal lines.
pub const MAX_SIMILARITY: u64 = 100;

/// One line of a pattern: literal text, text with wildcards, or a gap (`...`).
#[derive(Default)]
pub struct PatternLine {
    /// The line split at its wildcards, so `a[..]b` is `["a", "b"]`. This is empty for a gap, which
    /// matches any number of lines.
    pub texts: Vec<String>,
    /// With `trim_line_ends`, the spaces and tabs before a trailing wildcard. The output may lack
    /// them, so `took [..]` also matches `took`.
    pub optional_blanks: String,
}

impl PatternLine {
    pub fn new(mut texts: Vec<String>, trims_end: bool) -> Self {
        let mut optional_blanks = String::new();
        if let (true, Some(last)) = (trims_end, texts.last_mut()) {
            last.truncate(last.trim_end_matches(BLANKS).len());
            let joined = texts.concat();
            let trimmed = joined.trim_end_matches(BLANKS);
            optional_blanks = joined[trimmed.len()..].to_owned();
        }
        Self { texts, optional_blanks }
    }

    pub fn literal(text: &str) -> Self {
        Self::new(vec![text.to_owned()], false)
    }

    pub fn gap() -> Self {
        Self::default()
    }

    pub fn is_gap(&self) -> bool {
        self.texts.is_empty()
    }

    pub fn has_wildcard(&self) -> bool {
        self.texts.len() > 1
    }

    /// Returns how similar `line` is to this pattern line, as a percentage. Only their common
    /// prefix and their common suffix count.
    pub fn similarity(&self, line: &str) -> u64 {
        let (first, last) = match self.texts.as_slice() {
            [] => return 0,
            [only] => (only, only),
            [first, .., last] => (first, last),
        };
        let prefix = common_prefix(first.as_bytes(), line.as_bytes());
        let suffix = common_suffix(last.as_bytes(), line.as_bytes());
        let same = (prefix + suffix) as u64;
        let length = line.len().max(first.len()).max(1) as u64;
        (MAX_SIMILARITY * same).div_ceil(length).min(MAX_SIMILARITY)
    }

    /// Returns whether the output line `line` matches. A gap never matches here, because callers
    /// handle gaps themselves.
    pub fn matches(&self, line: &str) -> bool {
        if self.matches_exactly(line) {
            return true;
        }
        !self.optional_blanks.is_empty()
            && self.matches_exactly(&format!("{line}{}", self.optional_blanks))
    }

    /// Matches `line` without regard to `optional_blanks`. No backtracking is needed, because
    /// matching each literal part as early as possible leaves the most input for the later parts.
    fn matches_exactly(&self, line: &str) -> bool {
        let (first, middle, last) = match self.texts.as_slice() {
            [] => return false,
            [text] => return text == line,
            [first, middle @ .., last] => (first, middle, last),
        };
        let Some(rest) = line.strip_prefix(first.as_str()) else { return false };
        let Some(mut rest) = rest.strip_suffix(last.as_str()) else { return false };
        for text in middle {
            let Some((_, after)) = rest.split_once(text.as_str()) else { return false };
            rest = after;
        }
        true
    }
}

// These two use indices because iterator adapters are several times slower without optimizations.

fn common_prefix(one: &[u8], other: &[u8]) -> usize {
    let mut length = 0;
    while length < one.len() && length < other.len() && one[length] == other[length] {
        length += 1;
    }
    length
}

fn common_suffix(one: &[u8], other: &[u8]) -> usize {
    let (mut left, mut right) = (one.len(), other.len());
    while left > 0 && right > 0 && one[left - 1] == other[right - 1] {
        left -= 1;
        right -= 1;
    }
    one.len() - left
}
