//! The options of a comparison, and which calls use them.

use std::borrow::Cow;

use crate::error::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub vars: Vec<(String, String)>,
    pub unordered: bool,
    pub skips: Vec<String>,
    pub exact: bool,
    pub trim_line_ends: bool,
    pub slashes: bool,
    pub allow_extra: bool,
    pub abs_tolerance: Option<f64>,
    pub rel_tolerance: Option<f64>,
}

/// What `trim_line_ends` takes off the end of a line.
pub(crate) const BLANKS: [char; 2] = [' ', '\t'];

impl Options {
    /// An option that does nothing would let its test check something else than its author thinks.
    pub fn validate(&self, call: &str) -> Result<()> {
        let [text, patterns, output, file, tree, json] = [
            "assert_text",
            "assert_matches",
            "assert_output",
            "assert_file",
            "assert_tree",
            "assert_json",
        ];
        let table: [(&str, bool, &[&str]); 9] = [
            ("var", !self.vars.is_empty(), &[patterns, output]),
            ("unordered", self.unordered, &[patterns, output]),
            ("skip", !self.skips.is_empty(), &[tree]),
            ("exact", self.exact, &[text, file, tree]),
            ("trim_line_ends", self.trim_line_ends, &[text, patterns, output, file, tree]),
            ("slashes", self.slashes, &[text, patterns, output]),
            ("allow_extra", self.allow_extra, &[tree]),
            ("abs_tolerance", self.abs_tolerance.is_some(), &[json]),
            ("rel_tolerance", self.rel_tolerance.is_some(), &[json]),
        ];
        let refuse = |message: String| Err(Error::refusal(message));
        for (option, is_set, calls) in table {
            if is_set && !calls.contains(&call) {
                return refuse(format!(
                    "`.{option}` has no effect on `{call}`: it is for `{}`",
                    calls.join("`, `")
                ));
            }
            if is_set && self.exact && matches!(option, "trim_line_ends" | "slashes") {
                return refuse(format!(
                    "`.exact` and `.{option}` contradict each other: remove one"
                ));
            }
        }
        for (option, value) in
            [("abs_tolerance", self.abs_tolerance), ("rel_tolerance", self.rel_tolerance)]
        {
            if let Some(value) = value.filter(|value| !(value.is_finite() && *value >= 0.0)) {
                return refuse(format!(
                    "`.{option}({value})` is not valid: give a finite number, 0 or more"
                ));
            }
        }
        Ok(())
    }

    pub fn with_slashes<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.slashes { text.replace('\\', "/").into() } else { text.into() }
    }

    /// Under `trim_line_ends`: no blanks end a line, and one newline ends the text unless it is empty.
    pub fn trimmed<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if !self.trim_line_ends {
            return text.into();
        }
        let mut trimmed = String::with_capacity(text.len() + 1);
        for line in text.trim_end_matches([' ', '\t', '\n']).split_terminator('\n') {
            trimmed.push_str(line.trim_end_matches(BLANKS));
            trimmed.push('\n');
        }
        trimmed.into()
    }
}
