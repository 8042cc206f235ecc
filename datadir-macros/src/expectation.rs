//! What a function must do for its test to pass, judged by its other attributes.

use proc_macro2::{Spacing, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, LitStr, Meta, MetaList, MetaNameValue};

use crate::{attr, fragments, options};

/// Attributes that let a test pass exactly when its function does. Any other may have a verdict of its
/// own: `#[gtest]` fails a function that returns as usual after a failed `expect_that!`.
const PLAIN: [&str; 15] = [
    "ignore",
    "should_panic",
    "cfg",
    "rstest",
    "fixture",
    "apply",
    "awt",
    "trace",
    "test_attr",
    "serial",
    "parallel",
    "file_serial",
    "file_parallel",
    "traced_test",
    "datadir",
];

pub struct Expectation {
    pub should_panic: ShouldPanic,
    /// Another macro decides after the function has ended.
    pub is_checked_by_macro: bool,
}

/// In each, `expected` is empty if the attribute gives no text.
pub enum ShouldPanic {
    No,
    Yes {
        expected: String,
    },
    /// rstest gives an attribute above a `#[case]` to that case alone.
    InCases(Vec<PanickingCase>),
}

pub struct PanickingCase {
    /// Counted from 1, as rstest does.
    pub number: usize,
    pub expected: String,
}

impl Expectation {
    pub fn of(attrs: &[Attribute]) -> Self {
        let is_checked_by_macro = attrs.iter().any(has_own_verdict);
        let mut cases = Vec::new();
        let mut number = 0;
        // The text of a `should_panic` that no case has taken yet.
        let mut waiting = None;
        for attr in attrs {
            if attr::is(attr, "should_panic") {
                waiting = Some(expected_text(&attr.meta));
            } else if attr::starts_with(&attr.meta, "case") {
                number += 1;
                if let Some(expected) = waiting.take() {
                    cases.push(PanickingCase { number, expected });
                }
            } else if attr::name(&attr.meta) == "rstest" {
                for should_panic in compact_cases(attr) {
                    number += 1;
                    if let Some(expected) = should_panic {
                        cases.push(PanickingCase { number, expected });
                    }
                }
            }
        }
        if !cases.is_empty() {
            return Self { should_panic: ShouldPanic::InCases(cases), is_checked_by_macro: true };
        }
        let should_panic = match waiting {
            Some(expected) => ShouldPanic::Yes { expected },
            None => ShouldPanic::No,
        };
        Self { should_panic, is_checked_by_macro }
    }

    pub fn may_panic(&self) -> bool {
        !matches!(self.should_panic, ShouldPanic::No)
    }
}

/// From `#[should_panic(expected = "text")]` or `#[should_panic = "text"]`.
fn expected_text(should_panic: &Meta) -> String {
    let pair = match should_panic {
        Meta::NameValue(pair) => Some(pair.clone()),
        Meta::List(list) => list.parse_args_with(first_pair).ok(),
        Meta::Path(_) => None,
    };
    let text = pair.as_ref().and_then(|pair| options::string(&pair.value));
    text.map(LitStr::value).unwrap_or_default()
}

fn first_pair(input: ParseStream) -> syn::Result<MetaNameValue> {
    let pair = input.parse()?;
    input.parse::<Option<syn::Token![,]>>()?;
    Ok(pair)
}

/// For each case of `#[rstest(key, case("a"), #[should_panic] case("b"))]`, the text of its
/// `should_panic` if it has one.
fn compact_cases(rstest: &Attribute) -> Vec<Option<String>> {
    let trees: Vec<TokenTree> = attr::arguments(rstest).into_iter().collect();
    let is_comma =
        |tree: &TokenTree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == ',');
    let mut cases = Vec::new();
    for argument in trees.split(is_comma) {
        // Its other arguments name parameters and fixtures.
        let Ok((attrs, call)) = call_with_attributes.parse2(argument.iter().cloned().collect())
        else {
            continue;
        };
        if attr::starts_with(&Meta::List(call), "case") {
            let possible = attr::possible(&attrs);
            let should_panic = possible.iter().find(|meta| meta.path().is_ident("should_panic"));
            cases.push(should_panic.map(expected_text));
        }
    }
    cases
}

fn call_with_attributes(input: ParseStream) -> syn::Result<(Vec<Attribute>, MetaList)> {
    Ok((Attribute::parse_outer(input)?, input.parse()?))
}

fn has_own_verdict(attr: &Attribute) -> bool {
    let meta = &attr.meta;
    match attr::name(meta).as_str() {
        "test_case" | "test_matrix" | "case" => has_arrow(attr),
        "test" => {
            attr::starts_with(meta, "googletest")
                || fragments::mentions(attr::arguments(attr), "gtest")
        }
        name if PLAIN.contains(&name) => false,
        _ => !attr::describes_code(meta) && !attr::starts_with(meta, "case"),
    }
}

/// As in `#[test_case(1 => 2)]`, which checks the value that the function returns.
fn has_arrow(attr: &Attribute) -> bool {
    let trees: Vec<TokenTree> = attr::arguments(attr).into_iter().collect();
    trees.windows(2).any(|pair| match pair {
        [TokenTree::Punct(first), TokenTree::Punct(second)] => {
            first.as_char() == '=' && first.spacing() == Spacing::Joint && second.as_char() == '>'
        }
        _ => false,
    })
}
