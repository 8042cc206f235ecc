//! What the other attributes on an item say about it.

use proc_macro2::TokenStream;
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token};

/// Built-in attributes that are about the code, and not about how a test is run.
const ABOUT_CODE: [&str; 11] = [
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

/// Whether the whole path is this one word.
pub fn is(attr: &Attribute, name: &str) -> bool {
    attr.path().is_ident(name)
}

/// The last segment of the path: `test` for `#[tokio::test]`.
pub fn name(meta: &Meta) -> String {
    let last = meta.path().segments.last();
    last.map(|segment| segment.ident.to_string()).unwrap_or_default()
}

pub fn starts_with(meta: &Meta, word: &str) -> bool {
    meta.path().segments.first().is_some_and(|segment| segment.ident == word)
}

/// What stands in the parentheses, if there are any.
pub fn arguments(attr: &Attribute) -> TokenStream {
    match &attr.meta {
        Meta::List(list) => list.tokens.clone(),
        Meta::Path(_) | Meta::NameValue(_) => TokenStream::new(),
    }
}

pub fn is_datadir(meta: &Meta) -> bool {
    name(meta) == "datadir"
}

pub fn describes_code(meta: &Meta) -> bool {
    match meta.path().get_ident() {
        Some(name) => ABOUT_CODE.contains(&name.to_string().as_str()),
        None => starts_with(meta, "rustfmt") || starts_with(meta, "clippy"),
    }
}

/// Any macro might register a test, so only the built-in attributes are ruled out.
pub fn could_make_test(attr: &Attribute) -> bool {
    let is_built_in = is(attr, "cfg") || is(attr, "ignore") || is(attr, "should_panic");
    !is_built_in && !describes_code(&attr.meta)
}

/// The stricter guess for a function in a module, where helpers have attributes too.
pub fn looks_like_test(meta: &Meta) -> bool {
    let name = name(meta);
    name.contains("test") || name == "quickcheck" || name == "apply"
}

/// What these attributes may turn into: themselves, and all that a `cfg_attr` holds, at any depth.
///
/// The compiler resolves `cfg_attr` on the item that it hands us, but not on what is inside it.
pub fn possible(attrs: &[Attribute]) -> Vec<Meta> {
    let mut found = Vec::new();
    for attr in attrs {
        add_possible(attr.meta.clone(), &mut found);
    }
    found
}

fn add_possible(meta: Meta, found: &mut Vec<Meta>) {
    match &meta {
        Meta::List(list) if list.path.is_ident("cfg_attr") => {
            // The compiler reports one that is not valid.
            for inner in list.parse_args_with(after_condition).unwrap_or_default() {
                add_possible(inner, found);
            }
        }
        _ => found.push(meta),
    }
}

fn after_condition(input: syn::parse::ParseStream) -> syn::Result<Punctuated<Meta, Token![,]>> {
    if input.peek(syn::LitBool) {
        input.parse::<syn::LitBool>()?;
    } else {
        input.parse::<Meta>()?;
    }
    input.parse::<Token![,]>()?;
    Punctuated::parse_terminated(input)
}
