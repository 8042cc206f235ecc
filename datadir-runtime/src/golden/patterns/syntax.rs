//! The pattern syntax. Users' stored files depend on it: what a file means never changes.

use std::borrow::Cow;
use std::path::Path;

use super::bytes;
use crate::disk::text;
use crate::error::{Error, Result};
use crate::golden::options::{BLANKS, Options};

const TMP: &str = "TMP";
pub const GAP: &str = "...";

/// What the brackets in a file stand for, in one comparison.
pub struct Tokens {
    /// Names and their values. A value of `None` stands for nothing yet, but its name is taken.
    vars: Vec<(String, Option<String>)>,
    /// Whether `[%FF]` is a byte, as it is in the files of `assert_output` alone.
    pub has_bytes: bool,
    trims_line_ends: bool,
}

pub enum Token<'a> {
    Wildcard,
    Text(Cow<'a, str>),
}

impl Tokens {
    /// `tmp` is the test's folder, if it has one.
    pub fn new(options: &Options, tmp: Option<&Path>, has_bytes: bool) -> Result<Self> {
        let value = |given: &str| options.with_slashes(&text::with_lf(given)).into_owned();
        // First, so that the user's own `TMP` takes its place.
        let mut vars = vec![(TMP.to_owned(), tmp.map(|path| value(&path.to_string_lossy())))];
        for (name, given) in &options.vars {
            if name.is_empty()
                || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
            {
                let advice = "use ASCII letters, digits, `_` and `-`, with no brackets";
                return Err(Error::refusal(format!(
                    "the variable name {name:?} is not valid: {advice}"
                )));
            }
            vars.retain(|(earlier, _)| earlier != name);
            vars.push((name.clone(), Some(value(given))));
        }
        Ok(Self { vars, has_bytes, trims_line_ends: options.trim_line_ends })
    }

    /// The variable whose value stands at this offset, and its length; the longest if several do.
    /// A value never splits a run of digits or of letters: 42 is not in "HTTP 422".
    pub fn value_at(&self, text: &str, offset: usize) -> Option<(&str, usize)> {
        let is_edge = |at: usize| match (text[..at].chars().next_back(), text[at..].chars().next())
        {
            (Some(a), Some(b)) => {
                !(a.is_numeric() && b.is_numeric() || a.is_alphabetic() && b.is_alphabetic())
            }
            _ => true,
        };
        let mut longest = None;
        for (name, value) in &self.vars {
            if let Some(value) = value
                && text[offset..].starts_with(value.as_str())
                && value.len() >= longest.map_or(1, |(_, length)| length)
                && is_edge(offset)
                && is_edge(offset + value.len())
            {
                longest = Some((name.as_str(), value.len()));
            }
        }
        longest
    }

    /// The token that starts `text`, and its length.
    pub fn token_at(&self, text: &str) -> Option<(Token<'_>, usize)> {
        let inside = text.strip_prefix('[')?;
        if self.has_bytes
            && let Some((value, length)) = bytes::unescape(text)
        {
            return Some((Token::Text(value.into()), length));
        }
        let starts =
            |name: &str| inside.strip_prefix(name).is_some_and(|rest| rest.starts_with(']'));
        if starts("..") {
            return Some((Token::Wildcard, "[..]".len()));
        }
        let vars = self
            .vars
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_deref().unwrap_or_default()));
        let (name, value) =
            [("[", "["), (".", ".")].into_iter().chain(vars).find(|(name, _)| starts(name))?;
        Some((Token::Text(value.into()), name.len() + 2))
    }
}

pub struct Pattern<'a> {
    /// The file's lines, as written.
    pub source: Vec<&'a str>,
    /// One for each of those, and more where a variable's value has several lines.
    pub lines: Vec<Line>,
}

pub struct Line {
    /// Which of the file's lines it comes from.
    pub source: usize,
    /// The texts between its wildcards; none at all for a gap.
    pub texts: Vec<String>,
    /// Under `trim_line_ends`, the blanks before a closing wildcard: `took [..]` also fits `took`.
    optional_blanks: String,
}

impl<'a> Pattern<'a> {
    pub fn parse(text: &'a str, tokens: &Tokens) -> Self {
        let source: Vec<&str> = text.split('\n').collect();
        let mut lines = Vec::with_capacity(source.len());
        for (index, &line) in source.iter().enumerate() {
            let (mut texts, mut current, mut rest) = (Vec::new(), String::new(), line);
            while let Some(bracket) = rest.find('[') {
                current.push_str(&rest[..bracket]);
                let (token, length) =
                    tokens.token_at(&rest[bracket..]).unwrap_or((Token::Text("[".into()), 1));
                rest = &rest[bracket + length..];
                let Token::Text(value) = token else {
                    texts.push(std::mem::take(&mut current));
                    continue;
                };
                for (number, part) in value.split('\n').enumerate() {
                    if number > 0 {
                        texts.push(std::mem::take(&mut current));
                        lines.push(Line::new(
                            index,
                            std::mem::take(&mut texts),
                            tokens.trims_line_ends,
                        ));
                    }
                    current.push_str(part);
                }
            }
            if line != GAP {
                texts.push(current + rest);
            }
            lines.push(Line::new(index, texts, tokens.trims_line_ends));
        }
        Self { source, lines }
    }

    pub fn source_of(&self, line: usize) -> &'a str {
        self.source[self.lines[line].source]
    }

    /// The output's lines. The last is empty if the output ends in a newline, as is the pattern's.
    pub fn lines_to_match<'t>(&self, actual: &'t str) -> Vec<&'t str> {
        let mut lines: Vec<&str> = actual.split('\n').collect();
        // A closing `...` also takes a last line that has no newline.
        if self.source.ends_with(&[GAP, ""]) && lines.last() != Some(&"") {
            lines.push("");
        }
        lines
    }
}

impl Line {
    pub fn new(source: usize, mut texts: Vec<String>, trims_end: bool) -> Self {
        let mut optional_blanks = String::new();
        if trims_end && let Some(last) = texts.last_mut() {
            last.truncate(last.trim_end_matches(BLANKS).len());
            let joined = texts.concat();
            optional_blanks = joined[joined.trim_end_matches(BLANKS).len()..].to_owned();
        }
        Self { source, texts, optional_blanks }
    }

    pub fn has_wildcard(&self) -> bool {
        self.texts.len() > 1
    }

    /// How much of `line` starts or ends as this does, in hundredths.
    pub fn likeness(&self, line: &str) -> u32 {
        let (Some(first), Some(last)) = (self.texts.first(), self.texts.last()) else { return 0 };
        let start = line.bytes().zip(first.bytes()).take_while(|(a, b)| a == b).count();
        let end = line.bytes().rev().zip(last.bytes().rev()).take_while(|(a, b)| a == b).count();
        (100 * (start + end)).div_ceil(line.len().max(first.len()).max(1)).min(100) as u32
    }

    pub fn is_gap(&self) -> bool {
        self.texts.is_empty()
    }

    pub fn fits(&self, line: &str) -> bool {
        self.fits_exactly(line)
            || (!self.optional_blanks.is_empty()
                && self.fits_exactly(&format!("{line}{}", self.optional_blanks)))
    }

    /// Taking each text at its first place leaves the most room for the rest, so one pass is enough.
    fn fits_exactly(&self, line: &str) -> bool {
        match self.texts.as_slice() {
            [] => false,
            [text] => text == line,
            [first, middle @ .., last] => {
                let inner = line
                    .strip_prefix(first.as_str())
                    .and_then(|rest| rest.strip_suffix(last.as_str()));
                let after = |rest: &'_ str, text: &String| {
                    rest.find(text.as_str()).map(|at| at + text.len())
                };
                inner
                    .and_then(|inner| {
                        middle
                            .iter()
                            .try_fold(inner, |rest, text| Some(&rest[after(rest, text)?..]))
                    })
                    .is_some()
            }
        }
    }
}
