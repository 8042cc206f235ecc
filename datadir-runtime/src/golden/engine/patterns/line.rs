//! One line of a pattern, and whether a line of output fits it.

use crate::golden::engine::leniency::BLANKS;

/// The [likeness](PatternLine::likeness) of two equal lines.
pub const FULL_LIKENESS: u64 = 100;

#[derive(Default)]
pub struct PatternLine {
    /// The texts between its wildcards; none at all for a gap.
    pub texts: Vec<String>,
    /// Under `trim_line_ends`, the blanks before a closing wildcard: `took [..]` also fits `took`.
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

    /// How much of `line` starts or ends as this does, in hundredths.
    pub fn likeness(&self, line: &str) -> u64 {
        let (Some(first), Some(last)) = (self.texts.first(), self.texts.last()) else {
            return 0;
        };
        let is_same = |(ours, theirs): &(u8, u8)| ours == theirs;
        let same_start = first.bytes().zip(line.bytes()).take_while(is_same).count();
        let same_end = last.bytes().rev().zip(line.bytes().rev()).take_while(is_same).count();
        let same = (same_start + same_end) as u64;
        let length = line.len().max(first.len()).max(1) as u64;
        (FULL_LIKENESS * same).div_ceil(length).min(FULL_LIKENESS)
    }

    pub fn fits(&self, line: &str) -> bool {
        if self.fits_exactly(line) {
            return true;
        }
        !self.optional_blanks.is_empty()
            && self.fits_exactly(&format!("{line}{}", self.optional_blanks))
    }

    /// Taking each text at its first place leaves the most room for the rest, so one pass is enough.
    fn fits_exactly(&self, line: &str) -> bool {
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
