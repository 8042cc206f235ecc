//! The options of a comparison, and which calls use them.
//!
//! A new option is a field here, a row in [`CompareOptions::validate`], and a method of `Golden`.

use datadir_fs::error::{Error, Result};
use datadir_fs::message;

use crate::engine::leniency::Leniency;
use crate::engine::patterns::is_variable_name;

/// The `assert_` methods.
#[derive(Clone, Copy, PartialEq)]
pub enum Call {
    Text,
    Bytes,
    Matches,
    Output,
    File,
    Tree,
    With,
    Json,
}

impl Call {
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

#[derive(Clone, Debug, Default)]
pub struct CompareOptions {
    /// Names and their values.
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
    /// An option that does nothing would let its test check something else than its author thinks.
    pub fn validate(&self, call: Call) -> Result<()> {
        use Call::{Bytes, File, Json, Matches, Output, Text, Tree};

        let Leniency { slashes, trim_line_ends } = self.leniency;
        // Each option, whether it is set, and the calls that use it. Those for all calls have no row.
        let table: &[(&str, bool, &[Call])] = &[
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
        for &(option, is_set, calls) in table {
            if is_set && !calls.contains(&call) {
                return Err(unused_option(option, call, calls));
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

fn unused_option(option: &str, call: Call, users: &[Call]) -> Error {
    let call = call.method();
    let users: Vec<&str> = users.iter().map(|user| user.method()).collect();
    let users = users.join("`, `");
    Error::usage(format!(
        "`.{option}` has no effect on `{call}`: it only applies to `{users}`\n\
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
    let advice = "use only ASCII letters, digits, `_` and `-`, without brackets";
    Err(Error::usage(message!(
        "the variable name {name} is not valid\nhint: {advice}",
        name = format!("{name:?}")
    )))
}
