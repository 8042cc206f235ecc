//! What a function must do for its test to pass, judged by its other attributes.

use crate::attr::Attr;
use crate::tokens::{self, is_punct};

/// Attributes that let a test pass exactly when its function does. Any other may have a verdict of its
/// own: `#[gtest]` fails a function that returns as usual after a failed `expect_that!`.
const PLAIN: [&str; 19] = [
    "test",
    "ignore",
    "should_panic",
    "cfg",
    "rstest",
    "case",
    "fixture",
    "apply",
    "awt",
    "trace",
    "test_attr",
    "test_case",
    "test_matrix",
    "serial",
    "parallel",
    "file_serial",
    "file_parallel",
    "traced_test",
    "datadir",
];

pub struct Expectation {
    panic: Panic,
    /// Another macro decides after the function has ended.
    is_judged_elsewhere: bool,
}

enum Panic {
    No,
    /// The text of `expected`, or empty.
    With(String),
    /// rstest gives an attribute above a `#[case]` to that case alone. These count from 1.
    InCases(Vec<usize>),
}

impl Expectation {
    pub fn of(attrs: &[Attr]) -> Self {
        let is_case = |attr: &&Attr| attr.starts_with("case");
        let (mut panic, mut cases) = (Panic::No, Vec::new());
        let mut is_judged_elsewhere = attrs.iter().any(judges);
        for (index, attr) in attrs.iter().enumerate() {
            if attr.is("should_panic") && attrs[index..].iter().any(|attr| is_case(&attr)) {
                cases.push(attrs[..index].iter().filter(is_case).count() + 1);
            } else if attr.is("should_panic") {
                panic =
                    Panic::With(attr.arguments.iter().find_map(tokens::string).unwrap_or_default());
            } else if attr.name == "rstest" && tokens::mentions(&attr.arguments, "should_panic") {
                (panic, is_judged_elsewhere) = (Panic::With(String::new()), true);
            }
        }
        if !cases.is_empty() {
            (panic, is_judged_elsewhere) = (Panic::InCases(cases), true);
        }
        Self { panic, is_judged_elsewhere }
    }

    pub fn may_panic(&self) -> bool {
        !matches!(self.panic, Panic::No)
    }

    /// For the runtime's `Expectation::decode`; empty for a plain test.
    pub fn encode(&self) -> String {
        let judge = if self.is_judged_elsewhere { "?" } else { "" };
        match &self.panic {
            Panic::No => judge.into(),
            Panic::With(expected) => format!("{judge}p{expected}"),
            Panic::InCases(cases) => {
                format!(
                    "{judge}c{}",
                    cases.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
                )
            }
        }
    }
}

fn judges(attr: &Attr) -> bool {
    let has_arrow =
        || attr.arguments.windows(2).any(|pair| is_punct(&pair[0], '=') && is_punct(&pair[1], '>'));
    match attr.name.as_str() {
        "test_case" | "test_matrix" | "case" => has_arrow(),
        "test" => attr.starts_with("googletest") || tokens::mentions(&attr.arguments, "gtest"),
        name => !(PLAIN.contains(&name) || attr.describes_code() || attr.starts_with("case")),
    }
}
