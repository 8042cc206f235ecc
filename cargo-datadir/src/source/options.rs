//! The options of `#[datadir(...)]` and `data_dir!(...)` that affect where files are found.

use std::path::PathBuf;

use datadir_common::cases::CasePatterns;

use super::attribute::Attribute;
use super::tokens::{self, Token};

#[derive(Clone, Default)]
pub struct DataOptions {
    pub root: Option<PathBuf>,
    pub golden: Option<PathBuf>,
    pub cases: CasePatterns,
    /// Whether the value of `each` is a metavariable, as in `each = $pattern`.
    pub has_variable_each: bool,
}

impl DataOptions {
    /// Returns a copy of these options, with the options in `arguments` taking precedence.
    pub fn overridden_by(&self, arguments: &[Token]) -> Self {
        let mut options = self.clone();
        for option in tokens::split_commas(arguments) {
            // Options without a value, such as `flat` and `optional`, do not affect the search.
            let [Token::Word(name), Token::Punct('='), value @ ..] = option else { continue };
            let texts = tokens::texts(value);
            match name.as_str() {
                "root" => options.root = texts.first().map(PathBuf::from),
                "golden" => options.golden = texts.first().map(PathBuf::from),
                "exclude" => options.cases.exclude = texts,
                "ignore" => options.cases.ignore = texts,
                "xfail" => options.cases.xfail = texts,
                "each" => {
                    options.has_variable_each = texts.is_empty();
                    options.cases.each = texts;
                }
                _ => {}
            }
        }
        options
    }

    /// Returns every set of options that an item can have under some `cfg`, given the options
    /// `inherited` from its module and its own `#[datadir]` attributes.
    pub fn alternatives(inherited: &[Self], attributes: &[&Attribute]) -> Vec<Self> {
        let default = [Self::default()];
        let bases = if inherited.is_empty() { &default } else { inherited };
        let mut alternatives = Vec::new();
        for attribute in attributes {
            alternatives.extend(bases.iter().map(|base| base.overridden_by(&attribute.arguments)));
        }
        // If each attribute is inside a `cfg_attr`, the item may have only the inherited options.
        if attributes.iter().all(|attribute| attribute.is_conditional) {
            alternatives.extend_from_slice(inherited);
        }
        alternatives
    }
}
