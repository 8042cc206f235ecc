//! The attribute on an inline module: it is handed down to each test inside.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use crate::attr::{self, Attr};
use crate::function::{Function, keyword_position};
use crate::options::Options;
use crate::tokens::{self, group, is_punct};

/// `None` if the item is no inline module.
pub fn expand(item: &[TokenTree], options: &Options) -> Option<TokenStream> {
    let (head, contents) = split_module(item)?;
    let trees: Vec<TokenTree> = contents.stream().into_iter().collect();
    let mut expanded = Group::new(Delimiter::Brace, expand_items(&trees, options));
    expanded.set_span(contents.span());
    Some(quote!(#(#head)* #expanded))
}

fn split_module(item: &[TokenTree]) -> Option<(&[TokenTree], &Group)> {
    let (last, head) = item.split_last()?;
    let mut rest = head;
    attr::take(&mut rest);
    keyword_position(rest, "mod")?;
    Some((head, group(last, Delimiter::Brace)?))
}

fn expand_items(mut trees: &[TokenTree], options: &Options) -> TokenStream {
    let mut output = TokenStream::new();
    while !trees.is_empty() {
        let (item, rest) = trees.split_at(item_length(trees));
        let expanded = expand_item(&tokens::flatten(tokens::stream(item)), options);
        output.extend(expanded.unwrap_or_else(|| tokens::stream(item)));
        trees = rest;
    }
    output
}

/// Up to the first `;` or `{...}`: exact for functions and modules, and harmless for the rest.
fn item_length(trees: &[TokenTree]) -> usize {
    fn ends_item(tree: &TokenTree) -> bool {
        match group(tree, Delimiter::None) {
            Some(fragment) => {
                fragment.stream().into_iter().last().is_some_and(|last| ends_item(&last))
            }
            None => is_punct(tree, ';') || group(tree, Delimiter::Brace).is_some(),
        }
    }
    match trees {
        [pound, bang, _, ..] if is_punct(pound, '#') && is_punct(bang, '!') => 3,
        _ => trees.iter().position(ends_item).map_or(trees.len(), |end| end + 1),
    }
}

fn expand_item(item: &[TokenTree], options: &Options) -> Option<TokenStream> {
    let mut rest = item;
    let mut attrs = attr::take(&mut rest);
    if let Some(own) = attrs.iter().position(|attr| attr.name == "datadir") {
        let own = attrs.remove(own);
        let (path, merged) = (&own.path, options.overridden_by(own.arguments()));
        return Some(quote!(#[#(#path)*(#merged)] #(#attrs)* #(#rest)*));
    }
    let Some(function) = Function::parse(item) else {
        return expand(item, options);
    };
    let has_fixture =
        (function.params.iter()).any(|param| param.is_fixture(options.each.is_some()));
    (has_fixture && attrs.iter().any(Attr::looks_like_test)).then(|| {
        let (runtime, inherited) = (options.runtime(), options.overridden_by(TokenStream::new()));
        quote!(#[#runtime::datadir(#inherited)] #(#item)*)
    })
}
