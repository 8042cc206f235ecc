//! Other attributes on an item, and what they say about it.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};

use crate::tokens::{self, flatten, group, is_punct};

pub struct Attr {
    /// `#` and the brackets, as written.
    source: [TokenTree; 2],
    pub path: Vec<TokenTree>,
    /// The last segment of the path.
    pub name: String,
    /// What stands in the parentheses, or after the `=`.
    pub arguments: Vec<TokenTree>,
}

/// Takes the outer attributes off the front of `trees`.
pub fn take(trees: &mut &[TokenTree]) -> Vec<Attr> {
    let mut attrs = Vec::new();
    while let [pound, brackets, rest @ ..] = *trees
        && is_punct(pound, '#')
        && let Some(contents) = group(brackets, Delimiter::Bracket)
    {
        let contents = flatten(contents.stream());
        let (path, name, arguments) = split_meta(&contents);
        attrs.push(Attr {
            source: [pound.clone(), brackets.clone()],
            path: path.to_vec(),
            name,
            arguments,
        });
        *trees = rest;
    }
    attrs
}

/// The path, its last segment, and the arguments.
fn split_meta(meta: &[TokenTree]) -> (&[TokenTree], String, Vec<TokenTree>) {
    let end = meta
        .iter()
        .position(|tree| matches!(tree, TokenTree::Group(_)) || is_punct(tree, '='))
        .unwrap_or(meta.len());
    let (path, rest) = meta.split_at(end);
    let arguments = match rest {
        [TokenTree::Group(group)] => flatten(group.stream()),
        [_equals, value @ ..] => value.to_vec(),
        [] => Vec::new(),
    };
    let name = path.last().map(ToString::to_string).unwrap_or_default();
    (path, name, arguments)
}

impl Attr {
    pub fn span(&self) -> Span {
        self.source[1].span()
    }

    /// Whether the whole path is this one word.
    pub fn is(&self, name: &str) -> bool {
        self.path.len() == 1 && self.name == name
    }

    pub fn starts_with(&self, word: &str) -> bool {
        (self.path.first()).is_some_and(|first| tokens::is_word(first, word))
    }

    /// Whether it is about the code, as `#[allow]` is, and not about how a test is run.
    pub fn describes_code(&self) -> bool {
        const NAMES: [&str; 11] = [
            "allow",
            "cold",
            "deny",
            "deprecated",
            "doc",
            "expect",
            "forbid",
            "inline",
            "must_use",
            "track_caller",
            "warn",
        ];
        (self.path.len() == 1 && NAMES.contains(&self.name.as_str()))
            || self.starts_with("rustfmt")
            || self.starts_with("clippy")
    }

    /// Any macro might register a test, so only the built-in attributes are ruled out.
    pub fn could_make_test(&self) -> bool {
        !(self.describes_code() || self.is("cfg") || self.is("ignore") || self.is("should_panic"))
    }

    /// The stricter guess for a function in a module, where helpers carry attributes too.
    pub fn looks_like_test(&self) -> bool {
        let is_test = |name: &str| name.contains("test") || name == "quickcheck" || name == "apply";
        if self.is("cfg_attr") {
            let parts = tokens::split_commas(&self.arguments);
            return (parts.iter().skip(1)).any(|meta| is_test(&split_meta(meta).1));
        }
        is_test(&self.name)
    }

    pub fn arguments(&self) -> TokenStream {
        tokens::stream(&self.arguments)
    }
}

impl ToTokens for Attr {
    fn to_tokens(&self, output: &mut TokenStream) {
        output.append(self.source[0].clone());
        output.append(self.source[1].clone());
    }
}
