//! Defines the options of a comparison, and which `assert_` methods support them.
//!
//! To add an option, add a field to [`CompareOptions`], a row to the table in
//! [`CompareOptions::validate`], and a method to `Golden`. List it in the documentation of `Golden`
//! and in `docs/golden.md`.

use datadir_fs::error::{Error, Result};
use datadir_fs::message;

use crate::engine::leniency::Leniency;
use crate::engine::patterns::is_variable_name;

/// Identifies one of the `assert_` methods.
#[derive(Clone, Copy, PartialEq)]
pub enum Assertion {
    Text,
    Bytes,
    Matches,
    Output,
    File,
    Tree,
    With,
    Json,
}

impl Assertion {
    /// Returns the name of the method.
    fn method(self) -> &'static str {
        match self {
            Self::Text => "assert_text",
            Self::Bytes => "assert_bytes",
            Self::Matches => "assert_matches",
            Self::Output => "assert_output",
            Self::File => "assert_file",
            Self::Tree => "assert_tree",
            Self::With => "assert_with",
            Self::Json => "assert_json",
        }
    }
}

/// The options that have been set on a `Golden`. Its methods document what each one means.
#[derive(Clone, Debug, Default)]
pub struct CompareOptions {
    /// The name and value of each pattern variable.
    pub vars: Vec<(String, String)>,
    pub unordered: bool,
    pub skips: Vec<String>,
    pub exact: bool,
    pub leniency: Leniency,
    pub allow_extra: bool,
    pub abs_tolerance: Option<f64>,
    pub rel_tolerance: Option<f64>,
    pub redactions: Vec<String>,
    pub empty_if_missing: bool,
    pub read_only: bool,
}

impl CompareOptions {
    /// Returns an error if an option is invalid, contradicts another, or is not supported by the
    /// method. Silently ignoring an option would make the test check something other than what its
    /// author intended.
    pub fn validate(&self, assertion: Assertion) -> Result<()> {
        use Assertion::{Bytes, File, Json, Matches, Output, Text, Tree};

        let Leniency { slashes, trim_line_ends } = self.leniency;
        // Each row has an option, whether it is set, and the methods that support it. Options that
        // every method supports are not listed.
        let table: &[(&str, bool, &[Assertion])] = &[
            ("var", !self.vars.is_empty(), &[Matches, Output]),
            ("unordered", self.unordered, &[Matches, Output]),
            ("skip", !self.skips.is_empty(), &[Tree]),
            ("exact", self.exact, &[Text, File, Tree]),
            ("trim_line_ends", trim_line_ends, &[Text, Matches, Output, File, Tree]),
            ("slashes", slashes, &[Text, Matches, Output]),
            ("allow_extra", self.allow_extra, &[Tree]),
            ("abs_tolerance", self.abs_tolerance.is_some(), &[Json]),
            ("rel_tolerance", self.rel_tolerance.is_some(), &[Json]),
            ("redact", !self.redactions.is_empty(), &[Json]),
            ("empty_if_missing", self.empty_if_missing, &[Text, Bytes, Matches]),
        ];
        for &(option, is_set, supported) in table {
            if is_set && !supported.contains(&assertion) {
                return Err(unsupported_option(option, assertion, supported));
            }
        }
        for (option, is_set) in [("trim_line_ends", trim_line_ends), ("slashes", slashes)] {
            if is_set && self.exact {
                let message = format!(
                    "`.exact` and `.{option}` contradict each other\nhint: remove one of them"
                );
                return Err(Error::usage(message));
            }
        }
        validate_tolerance("abs_tolerance", self.abs_tolerance)?;
        validate_tolerance("rel_tolerance", self.rel_tolerance)?;
        self.vars.iter().try_for_each(|(name, _)| validate_variable(name))
    }
}

fn unsupported_option(option: &str, assertion: Assertion, supported: &[Assertion]) -> Error {
    let assertion = assertion.method();
    let supported: Vec<&str> = supported.iter().map(|assertion| assertion.method()).collect();
    let supported = supported.join("`, `");
    Error::usage(format!(
        "`.{option}` has no effect on `{assertion}`: it only applies to `{supported}`\n\
         hint: remove the option"
    ))
}

fn validate_tolerance(option: &str, tolerance: Option<f64>) -> Result<()> {
    match tolerance {
        Some(value) if !value.is_finite() || value < 0.0 => Err(Error::usage(format!(
            "`.{option}({value})` is not valid: the tolerance must be a finite number, 0 or more"
        ))),
        _ => Ok(()),
    }
}

fn validate_variable(name: &str) -> Result<()> {
    if is_variable_name(name) {
        return Ok(());
    }
    let hint = "use only ASCII letters, digits, `_` and `-`, without brackets";
    Err(Error::usage(message!(
        "the variable name {name} is not valid\nhint: {hint}",
        name = format!("{name:?}")
    )))
}
