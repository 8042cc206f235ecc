//! Converts records to and from lines of text.

use std::fmt;
use std::path::{Path, PathBuf};

use super::record::{Ending, Origin, Record, SuiteOption, UseKind, VERSION};
use crate::fields::{self, to_path};
use crate::paths::portable;

/// The reason why a line is not a valid record.
#[derive(Debug)]
pub enum InvalidRecord {
    BadEscape,
    NotUtf8,
    BadId(String),
    UnknownWord { noun: &'static str, word: String },
    UnknownShape,
}

impl Record {
    /// Formats the record as a line, which ends with a newline.
    pub fn to_line(&self) -> String {
        match self {
            Self::Site { id, package_name, package_dir, file, module_path, root, golden } => {
                fields::line(&[
                    b"site",
                    id.to_string().as_bytes(),
                    package_name.as_bytes(),
                    &portable(package_dir),
                    &portable(file),
                    module_path.as_bytes(),
                    &portable_or_empty(root.as_deref()),
                    &portable_or_empty(golden.as_deref()),
                ])
            }
            Self::Suite { site, function, option, value } => fields::line(&[
                b"suite",
                site.to_string().as_bytes(),
                function.as_bytes(),
                option.word().as_bytes(),
                value.as_bytes(),
            ]),
            Self::Test { id, site, origin, function, case } => fields::line(&[
                b"test",
                id.to_string().as_bytes(),
                site.to_string().as_bytes(),
                origin.word().as_bytes(),
                function.as_bytes(),
                &portable_or_empty(case.as_deref()),
            ]),
            Self::Use { test, kind, key, path } => fields::line(&[
                b"use",
                test.to_string().as_bytes(),
                kind.word().as_bytes(),
                &portable(key),
                &portable(path),
            ]),
            Self::End { test, ending } => {
                fields::line(&[b"end", test.to_string().as_bytes(), ending.word().as_bytes()])
            }
        }
    }

    /// Parses a line, which must not include its newline.
    pub fn parse(line: &str) -> Result<Self, InvalidRecord> {
        let fields = fields::split(line).ok_or(InvalidRecord::BadEscape)?;
        let fields: Vec<&[u8]> = fields.iter().map(Vec::as_slice).collect();
        Ok(match fields[..] {
            [b"site", id, name, dir, file, module_path, root, golden] => Self::Site {
                id: to_id(id)?,
                package_name: to_text(name)?,
                package_dir: to_path(dir),
                file: to_path(file),
                module_path: to_text(module_path)?,
                root: to_optional_path(root),
                golden: to_optional_path(golden),
            },
            [b"suite", site, function, option, value] => Self::Suite {
                site: to_id(site)?,
                function: to_text(function)?,
                option: SuiteOption::parse(option)?,
                value: to_text(value)?,
            },
            [b"test", id, site, origin, function, case] => Self::Test {
                id: to_id(id)?,
                site: to_id(site)?,
                origin: Origin::parse(origin)?,
                function: to_text(function)?,
                case: to_optional_path(case),
            },
            [b"use", test, kind, key, path] => Self::Use {
                test: to_id(test)?,
                kind: UseKind::parse(kind)?,
                key: to_path(key),
                path: to_path(path),
            },
            [b"end", test, ending] => {
                Self::End { test: to_id(test)?, ending: Ending::parse(ending)? }
            }
            _ => return Err(InvalidRecord::UnknownShape),
        })
    }

    /// Returns the test's ID if `start` is the beginning of a truncated `use` record.
    pub fn test_of_truncated_use(start: &str) -> Option<usize> {
        let (id, _rest) = start.strip_prefix("use\t")?.split_once('\t')?;
        id.parse().ok()
    }
}

fn portable_or_empty(path: Option<&Path>) -> Vec<u8> {
    path.map(portable).unwrap_or_default()
}

fn to_optional_path(field: &[u8]) -> Option<PathBuf> {
    if field.is_empty() { None } else { Some(to_path(field)) }
}

fn to_text(field: &[u8]) -> Result<String, InvalidRecord> {
    String::from_utf8(field.to_vec()).map_err(|_| InvalidRecord::NotUtf8)
}

fn to_id(field: &[u8]) -> Result<usize, InvalidRecord> {
    let text = to_text(field)?;
    text.parse().map_err(|_| InvalidRecord::BadId(text))
}

/// An enum whose variants are each stored as a single word.
trait Keyword: Copy + 'static {
    /// The name of this kind of value in error messages.
    const NOUN: &'static str;
    const ALL: &'static [Self];

    fn word(self) -> &'static str;

    fn parse(field: &[u8]) -> Result<Self, InvalidRecord> {
        let word = to_text(field)?;
        let known = Self::ALL.iter().find(|known| known.word() == word);
        known.copied().ok_or(InvalidRecord::UnknownWord { noun: Self::NOUN, word })
    }
}

impl Keyword for SuiteOption {
    const NOUN: &'static str = "option";
    const ALL: &'static [Self] = &[Self::Each, Self::Exclude, Self::Ignore, Self::Xfail];

    fn word(self) -> &'static str {
        match self {
            Self::Each => "each",
            Self::Exclude => "exclude",
            Self::Ignore => "ignore",
            Self::Xfail => "xfail",
        }
    }
}

impl Keyword for Origin {
    const NOUN: &'static str = "origin";
    const ALL: &'static [Self] = &[Self::Attribute, Self::Macro];

    fn word(self) -> &'static str {
        match self {
            Self::Attribute => "attribute",
            Self::Macro => "macro",
        }
    }
}

impl Keyword for UseKind {
    const NOUN: &'static str = "kind of use";
    const ALL: &'static [Self] =
        &[Self::Input, Self::Golden, Self::Contains, Self::Miss, Self::SearchDirs];

    fn word(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Golden => "golden",
            Self::Contains => "contains",
            Self::Miss => "miss",
            Self::SearchDirs => "search_dirs",
        }
    }
}

impl Keyword for Ending {
    const NOUN: &'static str = "outcome";
    const ALL: &'static [Self] =
        &[Self::Passed, Self::Failed, Self::FailedAsExpected, Self::Unknown];

    fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::FailedAsExpected => "panicked",
            Self::Unknown => "unknown",
        }
    }
}

impl fmt::Display for InvalidRecord {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadEscape => write!(formatter, "a `%` is not followed by two hex digits"),
            Self::NotUtf8 => write!(formatter, "it contains a name that is not UTF-8"),
            Self::BadId(text) => write!(formatter, "the ID {text:?} is not a number"),
            Self::UnknownWord { noun, word } => write!(formatter, "{word:?} is not a known {noun}"),
            Self::UnknownShape => {
                write!(formatter, "it is not a valid record in format version {VERSION}")
            }
        }
    }
}

impl std::error::Error for InvalidRecord {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_record_round_trips() {
        for line in [
            "site\t0\tapp\t\ttests/t.rs\tt::r#mod\t./fx\t",
            "suite\t0\tf\txfail\t@known",
            "test\t3\t0\tmacro\tf\t",
            "test\t4\t0\tattribute\tf\t../cases/a.in",
            "use\t3\tinput\t100%25\ttests/data/100%25",
            "use\t3\tsearch_dirs\t\t",
            "end\t4\tpanicked",
        ] {
            assert_eq!(Record::parse(line).unwrap().to_line(), format!("{line}\n"));
        }
    }
}
