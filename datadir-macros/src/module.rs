//! Expands `#[datadir]` on an inline module by applying its options to each test in the module that
//! takes a fixture or has its own `#[datadir]`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Result, Token, Visibility};

use crate::function::{self, Function};
use crate::options::Options;
use crate::{attr, fragments, param};

/// An inline module. Unlike `syn::ItemMod`, this keeps the contents as tokens, so that the bodies
/// of the tests are not changed.
pub struct InlineModule {
    attrs: Vec<Attribute>,
    visibility: Visibility,
    keyword: Token![mod],
    name: Ident,
    contents: Group,
}

impl Parse for InlineModule {
    fn parse(input: ParseStream) -> Result<Self> {
        Ok(Self {
            attrs: input.call(Attribute::parse_outer)?,
            visibility: input.parse()?,
            keyword: input.parse()?,
            // Accept keywords too, because a name such as `async` is valid in an older edition.
            name: input.call(syn::ext::IdentExt::parse_any)?,
            contents: input.call(function::braces)?,
        })
    }
}

impl InlineModule {
    pub fn expand(mut self, options: &Options) -> Self {
        let items = expand_items(self.contents.stream(), options);
        self.contents = fragments::with_contents(&self.contents, items);
        self
    }
}

impl ToTokens for InlineModule {
    fn to_tokens(&self, output: &mut TokenStream) {
        let Self { attrs, visibility, keyword, name, contents } = self;
        output.extend(quote!(#(#attrs)* #visibility #keyword #name #contents));
    }
}

/// Applies a module's options to an item that was deferred by [`defer_until_cfg_attr_is_resolved`].
pub fn inherit(options: TokenStream, item: TokenStream) -> TokenStream {
    // The module's own attribute has already reported any error in these options.
    let (options, _) = Options::parse(options);
    expand_items(item, &options)
}

fn expand_items(items: TokenStream, options: &Options) -> TokenStream {
    let parser = |input: ParseStream| {
        let inner_attrs = input.call(Attribute::parse_inner)?;
        let mut output = quote!(#(#inner_attrs)*);
        while !input.is_empty() {
            if let Some(function) = try_parse(input) {
                output.extend(expand_function(function, options));
            } else if let Some(module) = try_parse(input) {
                output.extend(expand_module(module, options));
            } else {
                copy_other_item(input, &mut output)?;
            }
        }
        Ok(output)
    };
    parser.parse2(fragments::protect(items)).unwrap_or_else(syn::Error::into_compile_error)
}

/// Parses a `T`, or returns `None` without consuming any input.
fn try_parse<T: Parse>(input: ParseStream) -> Option<T> {
    let attempt = input.fork();
    let parsed = attempt.parse().ok()?;
    input.advance_to(&attempt);
    Some(parsed)
}

/// Copies tokens up to the next `;` or `{...}`, after which a function or a module may start.
fn copy_other_item(input: ParseStream, output: &mut TokenStream) -> Result<()> {
    while !input.is_empty() {
        let tree: TokenTree = input.parse()?;
        tree.to_tokens(output);
        match tree {
            TokenTree::Punct(punct) if punct.as_char() == ';' => break,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => break,
            _ => {}
        }
    }
    Ok(())
}

fn expand_function(mut function: Function, options: &Options) -> TokenStream {
    if has_conditional_datadir(&function.attrs) {
        return defer_until_cfg_attr_is_resolved(&function, options);
    }
    if let Some(own) = take_datadir(&mut function.attrs) {
        let path = own.path();
        let merged = options.for_test(&attr::arguments(&own));
        return quote!(#[#path(#merged)] #function);
    }
    let mut params = function.signature.inputs.iter();
    let has_fixture = params.any(|param| param::as_fixture(param, options.has_each()).is_some());
    let is_test = attr::possible(&function.attrs).iter().any(attr::looks_like_test);
    if has_fixture && is_test {
        let runtime = options.runtime();
        let inherited = options.for_test(&TokenStream::new());
        return quote!(#[#runtime::datadir(#inherited)] #function);
    }
    function.into_token_stream()
}

fn expand_module(mut module: InlineModule, options: &Options) -> TokenStream {
    if has_conditional_datadir(&module.attrs) {
        return defer_until_cfg_attr_is_resolved(&module, options);
    }
    if let Some(own) = take_datadir(&mut module.attrs) {
        let path = own.path();
        let merged = options.for_inner_module(&attr::arguments(&own));
        return quote!(#[#path(#merged)] #module);
    }
    module.expand(options).into_token_stream()
}

fn has_conditional_datadir(attrs: &[Attribute]) -> bool {
    let conditional: Vec<Attribute> =
        attrs.iter().filter(|attr| attr::is(attr, "cfg_attr")).cloned().collect();
    attr::possible(&conditional).iter().any(attr::is_datadir)
}

/// Wraps an item whose `cfg_attr` may contain a `datadir` attribute. The compiler resolves the
/// `cfg_attr` and then passes the item to [`inherit`].
fn defer_until_cfg_attr_is_resolved(item: &dyn ToTokens, options: &Options) -> TokenStream {
    let runtime = options.runtime();
    let all = options.for_inner_module(&TokenStream::new());
    quote!(#[#runtime::__private::inherit(#all)] #item)
}

fn take_datadir(attrs: &mut Vec<Attribute>) -> Option<Attribute> {
    let position = attrs.iter().position(|attr| attr::is_datadir(&attr.meta))?;
    Some(attrs.remove(position))
}
