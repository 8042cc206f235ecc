//! Helpers for inspecting the other attributes on an item.

use proc_macro2::TokenStream;
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token};

/// Built-in attributes that apply to a function's code and do not affect how a test is run.
const CODE_ATTRIBUTES: [&str; 11] = [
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

/// Returns `true` if the attribute's path is the single identifier `name`.
pub fn is(attr: &Attribute, name: &str) -> bool {
    attr.path().is_ident(name)
}

/// Returns the last segment of the attribute's path, such as `test` for `#[tokio::test]`.
pub fn name(meta: &Meta) -> String {
    let last = meta.path().segments.last();
    last.map(|segment| segment.ident.to_string()).unwrap_or_default()
}

/// Returns `true` if the first segment of the attribute's path is `word`, as `case` is in
/// `#[case::empty]`.
pub fn starts_with(meta: &Meta, word: &str) -> bool {
    meta.path().segments.first().is_some_and(|segment| segment.ident == word)
}

/// Returns the tokens between the attribute's parentheses, or no tokens if it has none.
pub fn arguments(attr: &Attribute) -> TokenStream {
    match &attr.meta {
        Meta::List(list) => list.tokens.clone(),
        Meta::Path(_) | Meta::NameValue(_) => TokenStream::new(),
    }
}

pub fn is_datadir(meta: &Meta) -> bool {
    name(meta) == "datadir"
}

/// Returns `true` for attributes such as `#[allow]`, which do not affect how a test is run.
pub fn describes_code(meta: &Meta) -> bool {
    match meta.path().get_ident() {
        Some(name) => CODE_ATTRIBUTES.contains(&name.to_string().as_str()),
        None => starts_with(meta, "rustfmt") || starts_with(meta, "clippy"),
    }
}

/// Returns `true` if the attribute might register a test. Any macro might, so this rules out only
/// the attributes that are known not to, such as `#[cfg]` and `#[allow]`.
pub fn could_make_test(attr: &Attribute) -> bool {
    let is_built_in = is(attr, "cfg") || is(attr, "ignore") || is(attr, "should_panic");
    !is_built_in && !describes_code(&attr.meta)
}

/// Returns `true` if the attribute's name suggests that it registers a test. This is stricter than
/// [`could_make_test`], so that a helper function with an attribute such as `#[instrument]` is not
/// mistaken for one of its module's tests.
pub fn looks_like_test(meta: &Meta) -> bool {
    let name = name(meta);
    name.contains("test") || name == "quickcheck" || name == "apply"
}

/// Returns every attribute that may apply, replacing each `cfg_attr` with its contents,
/// recursively.
///
/// The compiler resolves `cfg_attr` on the item that it passes to a macro, but not on anything
/// inside that item, such as a parameter or a function in a module.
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
            // An invalid `cfg_attr` can be skipped, because the compiler reports it.
            for inner in list.parse_args_with(parse_cfg_attr_contents).unwrap_or_default() {
                add_possible(inner, found);
            }
        }
        _ => found.push(meta),
    }
}

fn parse_cfg_attr_contents(
    input: syn::parse::ParseStream,
) -> syn::Result<Punctuated<Meta, Token![,]>> {
    if input.peek(syn::LitBool) {
        input.parse::<syn::LitBool>()?;
    } else {
        input.parse::<Meta>()?;
    }
    input.parse::<Token![,]>()?;
    Punctuated::parse_terminated(input)
}
