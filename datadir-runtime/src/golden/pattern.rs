//! The pattern syntax. Users' stored files depend on it: what a file means never changes.

use std::path::Path;

use crate::disk::text;
use crate::error::{Error, Result};

const TMP: &str = "TMP";
pub(super) const GAP: &str = "...";

/// Names and their values. A value of `None` stands for nothing yet, but its name is taken.
pub(super) struct Vars(Vec<(String, Option<String>)>);

impl Vars {
    pub fn new(given: &[(String, String)]) -> Result<Self> {
        let mut vars = Vec::new();
        for (name, value) in given {
            if name.is_empty()
                || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
            {
                let advice = "use ASCII letters, digits, `_` and `-`, with no brackets";
                return Err(Error::refusal(format!(
                    "the variable name {name:?} is not valid: {advice}"
                )));
            }
            vars.retain(|(earlier, _)| earlier != name);
            vars.push((name.clone(), Some(text::with_lf(value).into_owned())));
        }
        Ok(Self(vars))
    }

    /// The user's own `TMP` wins.
    pub fn define_tmp(&mut self, folder: Option<&Path>) {
        if self.0.iter().all(|(name, _)| name != TMP) {
            self.0.push((TMP.into(), folder.map(|path| path.to_string_lossy().into_owned())));
        }
    }

    /// The variable whose value starts `text`, the longest if several do.
    pub fn value_at(&self, text: &str) -> Option<(&str, usize)> {
        let values =
            self.0.iter().filter_map(|(name, value)| Some((name.as_str(), value.as_deref()?)));
        let fitting = values.filter(|(_, value)| !value.is_empty() && text.starts_with(value));
        fitting.map(|(name, value)| (name, value.len())).max_by_key(|&(_, length)| length)
    }

    /// The token that starts `text`, and its length.
    pub fn token_at(&self, text: &str) -> Option<(Token<'_>, usize)> {
        let inside = text.strip_prefix('[')?;
        let starts =
            |name: &str| inside.strip_prefix(name).is_some_and(|rest| rest.starts_with(']'));
        let fixed = [("..", Token::Wildcard), ("[", Token::Text("[")), (".", Token::Text("."))];
        let defined = self.0.iter().map(|(name, value)| {
            (name.as_str(), Token::Text(value.as_deref().unwrap_or_default()))
        });
        let (name, token) = fixed.into_iter().chain(defined).find(|(name, _)| starts(name))?;
        Some((token, name.len() + 2))
    }
}

pub(super) enum Token<'a> {
    Wildcard,
    Text(&'a str),
}

pub(super) struct Pattern<'a> {
    /// The file's lines, as written.
    pub source: Vec<&'a str>,
    /// One for each of those, and more where a variable's value has several lines.
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    /// Which of the file's lines it comes from.
    pub source: usize,
    /// The texts between its wildcards; none at all for a gap.
    pub texts: Vec<String>,
}

impl<'a> Pattern<'a> {
    pub fn parse(text: &'a str, vars: &Vars) -> Self {
        let source: Vec<&str> = text.split('\n').collect();
        let mut lines = Vec::with_capacity(source.len());
        for (index, &line) in source.iter().enumerate() {
            let (mut texts, mut current, mut rest) = (Vec::new(), String::new(), line);
            while let Some(bracket) = rest.find('[') {
                current.push_str(&rest[..bracket]);
                let (token, length) =
                    vars.token_at(&rest[bracket..]).unwrap_or((Token::Text("["), 1));
                rest = &rest[bracket + length..];
                let Token::Text(value) = token else {
                    texts.push(std::mem::take(&mut current));
                    continue;
                };
                for (number, part) in value.split('\n').enumerate() {
                    if number > 0 {
                        texts.push(std::mem::take(&mut current));
                        lines.push(Line { source: index, texts: std::mem::take(&mut texts) });
                    }
                    current.push_str(part);
                }
            }
            if line != GAP {
                texts.push(current + rest);
            }
            lines.push(Line { source: index, texts });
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
    pub fn is_gap(&self) -> bool {
        self.texts.is_empty()
    }

    /// Its text, if it has no wildcard.
    pub fn literal(&self) -> Option<&str> {
        match self.texts.as_slice() {
            [text] => Some(text),
            _ => None,
        }
    }

    /// Taking each text at its first place leaves the most room for the rest, so one pass is enough.
    pub fn fits(&self, line: &str) -> bool {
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
