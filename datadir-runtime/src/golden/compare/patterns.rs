//! `assert_matches` and `assert_output`.

use std::io::ErrorKind;
use std::process;

use super::stored_text::StoredText;
use crate::disk::text;
use crate::error::{Error, Result, Shown};
use crate::golden::check::{Check, Mismatch, Output};
use crate::golden::display::diff::{self, Style};
use crate::golden::options::Options;
use crate::golden::patterns::syntax::{Pattern, Tokens};
use crate::golden::patterns::transcript::{STREAMS, Transcript};
use crate::golden::patterns::{align, bytes, matching, rewrite};
use crate::golden::update::change::Shape;

pub fn matches(check: &Check, output: &str) -> Result<()> {
    let (stored, actual) = (StoredText::read(check)?, text::with_lf(output));
    let (matcher, source) =
        (Matcher::new(check, &stored, false)?, stored.text().unwrap_or_default());
    if stored.text().is_some() && matcher.matches(source, &actual) {
        return check.passes(&Shape::File);
    }
    check.differs(&Mismatch {
        shape: Shape::File,
        output: Output::Bytes(&|| output.as_bytes().into()),
        describe: &|style| Ok(matcher.diff(stored.require_text()?, &actual, style)),
        mend: &|| stored.replace_with(&matcher.rewrite(source, &actual)),
    })
}

pub fn output(check: &Check, output: &process::Output) -> Result<()> {
    let (stored, actual) = (StoredText::read(check)?, Transcript::of(output));
    let matcher = Matcher::new(check, &stored, true)?;
    let parsed = Transcript::parse(stored.text().unwrap_or_default());
    let blank = Transcript::default();
    let expected = parsed.as_ref().unwrap_or(&blank);
    let fits =
        [0, 1, 2].map(|part| parsed.is_ok() && matcher.matches(&expected.0[part], &actual.0[part]));
    if fits == [true; 3] {
        return check.passes(&Shape::File);
    }
    let file_for = |old: &Transcript, keeps: [bool; 3]| {
        let [status, stdout, stderr] = [0, 1, 2].map(|part| match keeps[part] {
            true => old.0[part].clone(),
            false => matcher.rewrite(&old.0[part], &actual.0[part]),
        });
        // The status gets no variables: with `.var("COUNT", 0)`, it must not become `[COUNT]`.
        let status = if keeps[0] { status } else { actual.0[0].clone() };
        Transcript([status, stdout, stderr]).to_file()
    };
    check.differs(&Mismatch {
        shape: Shape::File,
        output: Output::Bytes(&|| file_for(&blank, [false; 3]).into_bytes().into()),
        describe: &|style| {
            stored.require_text()?;
            if let Err(why) = &parsed {
                let message = format!(
                    "cannot read {} as a program's output: {why}",
                    check.stored.path.shown()
                );
                return Err(Error::new(ErrorKind::InvalidData, message));
            }
            let mut details = if fits[0] {
                String::new()
            } else {
                format!("expected {:?}, got {:?}\n", expected.0[0], actual.0[0])
            };
            for part in (1..3).filter(|&part| !fits[part]) {
                details += &format!(
                    "{}\n{}",
                    STREAMS[part - 1],
                    matcher.diff(&expected.0[part], &actual.0[part], style)
                );
            }
            Ok(details)
        },
        mend: &|| stored.replace_with(&file_for(expected, fits)),
    })
}

/// Holds a pattern's text against a text of output, by one comparison's options.
struct Matcher<'a> {
    tokens: Tokens,
    options: &'a Options,
}

impl<'a> Matcher<'a> {
    fn new(check: &'a Check, stored: &StoredText, has_bytes: bool) -> Result<Self> {
        let folder = &check.stored.test.folder;
        // If the test has made no folder, its output names none, and the file's `[TMP]` must not match.
        let is_named = stored.text().is_some_and(|text| text.contains("[TMP]"));
        let tmp = if is_named { Some(folder.path()?) } else { folder.path_if_made() };
        Ok(Self { tokens: Tokens::new(check.options, tmp, has_bytes)?, options: check.options })
    }

    fn normal(&self, text: &str) -> String {
        let mut normal = self.options.trimmed(&self.options.with_slashes(text)).into_owned();
        // Blank lines at the end do not count, and where order is free, any of them may be at the end.
        if self.options.trim_line_ends && self.options.unordered {
            normal = normal.split_inclusive('\n').filter(|line| *line != "\n").collect();
        }
        normal
    }

    fn matches(&self, source: &str, actual: &str) -> bool {
        let fits = |source: &str, actual: &str| {
            matching::matches(&Pattern::parse(source, &self.tokens), actual, self.options.unordered)
        };
        // A last line `[..]` may stand for a blank one, which trimming takes from the output alone.
        fits(&self.normal(source), &self.normal(actual))
            || (self.options.trim_line_ends
                && fits(&self.normal(source), &format!("{}\n", self.normal(actual))))
    }

    fn rewrite(&self, source: &str, actual: &str) -> String {
        let source = self.normal(source);
        rewrite::to_match(
            &Pattern::parse(&source, &self.tokens),
            &self.normal(actual),
            &self.tokens,
            self.options.unordered,
        )
    }

    fn diff(&self, source: &str, actual: &str, style: Style) -> String {
        let (source, actual) = (self.normal(source), self.normal(actual));
        let pattern = Pattern::parse(&source, &self.tokens);
        let lines = pattern.lines_to_match(&actual);
        let ops = align::pattern(&pattern, &lines, self.options.unordered);
        let expected: Vec<&str> =
            (0..pattern.lines.len()).map(|index| pattern.source_of(index)).collect();
        if !self.tokens.has_bytes {
            return diff::render(&ops, &expected, &lines, style);
        }
        let spell =
            |line: &&str| line.chars().map(|c| bytes::escape(c).unwrap_or(c.into())).collect();
        let spelt: Vec<String> = lines.iter().map(spell).collect();
        diff::render(&ops, &expected, &spelt.iter().map(String::as_str).collect::<Vec<_>>(), style)
    }
}
