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

/// For an item whose `cfg_attr` may have hidden a `datadir` from its module, and no longer does.
pub fn inherit(options: TokenStream, item: TokenStream) -> TokenStream {
    expand_item(&tokens::flatten(item.clone()), &Options::parse(options).0).unwrap_or(item)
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
    let (function, runtime) = (Function::parse(item), options.runtime());
    if attrs.iter().any(|attr| attr.is("cfg_attr") && tokens::mentions(&attr.arguments, "datadir"))
    {
        let all = options.overridden_by(TokenStream::new(), false);
        return Some(quote!(#[#runtime::__private::inherit(#all)] #(#item)*));
    }
    if let Some(own) = attrs.iter().position(|attr| attr.name == "datadir") {
        let own = attrs.remove(own);
        let (path, merged) =
            (&own.path, options.overridden_by(own.arguments(), function.is_some()));
        return Some(quote!(#[#(#path)*(#merged)] #(#attrs)* #(#rest)*));
    }
    let Some(function) = function else {
        return expand(item, options);
    };
    let has_fixture = function.params.iter().any(|param| param.is_fixture(options.has_each()));
    (has_fixture && attrs.iter().any(Attr::looks_like_test)).then(|| {
        let inherited = options.overridden_by(TokenStream::new(), true);
        quote!(#[#runtime::datadir(#inherited)] #(#item)*)
    })
}
