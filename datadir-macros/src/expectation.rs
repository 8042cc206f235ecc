//! Determines from a function's other attributes what it must do for its test to pass.

use proc_macro2::{Spacing, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, LitStr, Meta, MetaList, MetaNameValue};

use crate::{attr, fragments, options};

/// Attributes that leave it to the test harness to decide whether a test passes. An unknown
/// attribute might decide that itself. For example, `#[gtest]` fails a test whose function returns
/// normally after a failed `expect_that!`.
const TRANSPARENT_ATTRIBUTES: [&str; 15] = [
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

/// The conditions under which a test passes.
pub struct Expectation {
    pub should_panic: ShouldPanic,
    /// Whether another macro may decide the outcome after the function has returned.
    pub is_checked_by_macro: bool,
}

/// Whether a test is expected to panic. `expected` is the text that the panic message must contain,
/// and is empty if `#[should_panic]` does not specify any.
pub enum ShouldPanic {
    No,
    Yes {
        expected: String,
    },
    /// Only some cases should panic. rstest applies an attribute above a `#[case]` to that case
    /// only.
    InCases(Vec<PanickingCase>),
}

pub struct PanickingCase {
    /// The number of the case, starting from 1 as in rstest.
    pub number: usize,
    pub expected: String,
}

impl Expectation {
    pub fn of(attrs: &[Attribute]) -> Self {
        let is_checked_by_macro = attrs.iter().any(may_decide_outcome);
        let mut cases = Vec::new();
        let mut number = 0;
        // The expected text of the last `should_panic`. It applies to the next `#[case]`, or to the
        // whole test if no case follows.
        let mut unassigned = None;
        for attr in attrs {
            if attr::is(attr, "should_panic") {
                unassigned = Some(expected_text(&attr.meta));
            } else if attr::starts_with(&attr.meta, "case") {
                number += 1;
                if let Some(expected) = unassigned.take() {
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
        // A `should_panic` on the whole test takes precedence over one on a case.
        if unassigned.is_none() && !cases.is_empty() {
            return Self { should_panic: ShouldPanic::InCases(cases), is_checked_by_macro: true };
        }
        let should_panic = match unassigned {
            Some(expected) => ShouldPanic::Yes { expected },
            None => ShouldPanic::No,
        };
        Self { should_panic, is_checked_by_macro }
    }

    pub fn may_panic(&self) -> bool {
        !matches!(self.should_panic, ShouldPanic::No)
    }
}

/// Returns the text from `#[should_panic(expected = "text")]` or `#[should_panic = "text"]`.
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

/// Parses rstest's compact syntax, as in `#[rstest(key, case("a"), #[should_panic] case("b"))]`.
/// Returns one item per case, which is the expected text if the case has `should_panic`.
fn compact_cases(rstest: &Attribute) -> Vec<Option<String>> {
    let trees: Vec<TokenTree> = attr::arguments(rstest).into_iter().collect();
    let is_comma =
        |tree: &TokenTree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == ',');
    let mut cases = Vec::new();
    for argument in trees.split(is_comma) {
        // Skip the arguments that name parameters and fixtures.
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

fn may_decide_outcome(attr: &Attribute) -> bool {
    let meta = &attr.meta;
    match attr::name(meta).as_str() {
        "test_case" | "test_matrix" | "case" => has_arrow(attr),
        "test" => {
            attr::starts_with(meta, "googletest")
                || fragments::mentions(attr::arguments(attr), "gtest")
        }
        name if TRANSPARENT_ATTRIBUTES.contains(&name) => false,
        _ => !attr::describes_code(meta) && !attr::starts_with(meta, "case"),
    }
}

/// Returns `true` if the arguments contain `=>`. An attribute such as `#[test_case(1 => 2)]` checks
/// the function's return value.
fn has_arrow(attr: &Attribute) -> bool {
    let trees: Vec<TokenTree> = attr::arguments(attr).into_iter().collect();
    trees.windows(2).any(|pair| match pair {
        [TokenTree::Punct(first), TokenTree::Punct(second)] => {
            first.as_char() == '=' && first.spacing() == Spacing::Joint && second.as_char() == '>'
        }
        _ => false,
    })
}
