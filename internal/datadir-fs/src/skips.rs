//! Parses and matches the patterns of `skip`, which use the syntax of `.gitignore`.

use std::path::{Path, is_separator};
use std::str::Chars;

use glob::MatchOptions;

use crate::error::{Error, Result};
use crate::message;

/// The reason why a pattern is invalid.
type Problem = &'static str;

/// A list of `skip` patterns. As in a `.gitignore` file, the last pattern that matches decides.
#[derive(Clone, Debug, Default)]
pub struct Skips(Vec<Skip>);

/// One parsed pattern.
#[derive(Clone, Debug)]
struct Skip {
    /// The pattern as the user wrote it.
    written: String,
    glob: glob::Pattern,
    /// Whether the pattern starts with `!`, and so re-includes what an earlier pattern skipped.
    is_negated: bool,
    /// Whether the pattern has a `/` before its end. It then matches the path from the root of the
    /// tree, instead of the file name.
    is_anchored: bool,
    /// Whether the pattern ends with `/`, and therefore matches only directories.
    only_dirs: bool,
}

impl Skips {
    /// Parses the patterns, and returns an error if one is invalid.
    pub fn new(patterns: &[String]) -> Result<Self> {
        let mut skips = Vec::new();
        for written in patterns {
            let skip = Skip::parse(written).map_err(|problem| {
                let pattern = format!("{written:?}");
                Error::usage(message!("cannot skip {pattern}: {problem}", pattern))
            })?;
            skips.push(skip);
        }
        Ok(Self(skips))
    }

    /// Returns whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns whether the entry itself is skipped, without considering its parent directories.
    /// `path` is relative to the root of the tree.
    pub fn matches(&self, path: &Path, is_dir: bool) -> bool {
        let last_match = self.0.iter().rfind(|skip| skip.matches(path, is_dir));
        last_match.is_some_and(|skip| !skip.is_negated)
    }

    /// Returns whether the entry or any of its parent directories is skipped.
    pub fn covers(&self, path: &Path, is_dir: bool) -> bool {
        let mut entries = path.ancestors().take_while(|entry| !entry.as_os_str().is_empty());
        entries.any(|entry| self.matches(entry, is_dir || entry != path))
    }

    /// Returns the patterns as the user wrote them.
    pub fn patterns(&self) -> Vec<String> {
        self.0.iter().map(|skip| skip.written.clone()).collect()
    }
}

impl Skip {
    fn parse(written: &str) -> Result<Self, Problem> {
        let line = trim_trailing_spaces(written);
        let pattern = line.strip_prefix('!').unwrap_or(line);
        let path = pattern.trim_end_matches(is_separator);

        let mut names = Vec::new();
        for name in path.split(is_separator) {
            if !matches!(name, "" | ".") {
                names.push(translate_name(name)?);
            }
        }
        if names.is_empty() || names.iter().any(|name| name == "..") {
            return Err(r#"a pattern must be a name such as "*.log", or a path such as "/target""#);
        }
        Ok(Self {
            written: written.to_owned(),
            glob: glob::Pattern::new(&names.join("/")).map_err(|error| error.msg)?,
            is_negated: line.starts_with('!'),
            is_anchored: path.contains(is_separator),
            only_dirs: pattern.ends_with(is_separator),
        })
    }

    fn matches(&self, path: &Path, is_dir: bool) -> bool {
        if self.only_dirs && !is_dir {
            return false;
        }
        let subject =
            if self.is_anchored { path.as_os_str() } else { path.file_name().unwrap_or_default() };
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        self.glob.matches_with(&subject.to_string_lossy(), options)
    }
}

/// Removes trailing spaces as Git does, keeping a space that is escaped with a backslash.
fn trim_trailing_spaces(line: &str) -> &str {
    let trimmed = line.trim_end_matches(' ');
    let backslashes = trimmed.chars().rev().take_while(|&c| c == '\\').count();
    let escapes_a_space = backslashes % 2 == 1 && trimmed.len() < line.len();
    if escapes_a_space { &line[..=trimmed.len()] } else { trimmed }
}

/// Translates one path component of a pattern from Git's syntax to that of the `glob` crate.
fn translate_name(name: &str) -> Result<String, Problem> {
    let mut glob = String::new();
    let mut rest = name.chars();
    while let Some(next) = rest.next() {
        match next {
            '\\' => {
                let escaped = rest
                    .next()
                    .ok_or("a `\\` must be followed by the character that it escapes")?;
                glob += &glob::Pattern::escape(&escaped.to_string());
            }
            '[' => glob += &translate_set(&mut rest)?,
            other => glob.push(other),
        }
    }
    Ok(glob)
}

/// Translates a character set such as `[^a-z]`. `rest` starts after the `[`.
fn translate_set(rest: &mut Chars) -> Result<String, Problem> {
    let is_negated = rest.as_str().starts_with(['!', '^']);
    if is_negated {
        rest.next();
    }
    let mut members = String::new();
    loop {
        match rest.next().ok_or("a `[` has no matching `]`")? {
            // A `]` is literal if it is the first member of the set.
            ']' if !members.is_empty() => break,
            '\\' => {
                return Err("a `\\` within `[...]` is not supported\n\
                     hint: to match `]` or `-`, put `]` first and `-` last");
            }
            ':' if members.ends_with('[') => {
                return Err("character classes such as `[:digit:]` are not supported\n\
                     hint: use a range, such as `[0-9]`");
            }
            member => members.push(member),
        }
    }
    if has_backward_range(&members) {
        return Err("a range ends before it starts");
    }
    Ok(if is_negated { format!("[!{members}]") } else { format!("[{members}]") })
}

/// Returns whether the set has a range such as `z-a`, which Git and `glob` interpret differently.
fn has_backward_range(members: &str) -> bool {
    let members: Vec<char> = members.chars().collect();
    let mut rest = members.as_slice();
    loop {
        rest = match rest {
            [] => return false,
            [start, '-', end, ..] if start > end => return true,
            [_, '-', _, after @ ..] | [_, after @ ..] => after,
        };
    }
}
