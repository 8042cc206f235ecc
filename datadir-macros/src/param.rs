//! A function's parameters: which of them are ours, and how they are bound.

use proc_macro2::{Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::attr::{self, Attr};
use crate::mistake::Mistake;
use crate::tokens::{self, is_punct, is_word};

pub struct Param {
    attrs: Vec<Attr>,
    pattern: Vec<TokenTree>,
    /// Empty for `self`.
    ty: Vec<TokenTree>,
    /// Everything after the attributes.
    source: Vec<TokenTree>,
}

#[derive(Clone, Copy)]
enum Passing {
    Value,
    Shared,
    Unique,
}

impl Param {
    pub fn parse(mut trees: &[TokenTree]) -> Self {
        let attrs = attr::take(&mut trees);
        let colon = type_colon(trees).unwrap_or(trees.len());
        Self {
            attrs,
            pattern: trees[..colon].to_vec(),
            ty: trees.get(colon + 1..).unwrap_or_default().to_vec(),
            source: trees.to_vec(),
        }
    }

    fn inject(&self) -> Option<&Attr> {
        self.attrs.iter().find(|attr| attr.is("inject"))
    }

    /// The type without its reference.
    fn fixture_type(&self) -> (Passing, &[TokenTree]) {
        let mut ty = match self.ty.as_slice() {
            [and, rest @ ..] if is_punct(and, '&') => rest,
            owned => return (Passing::Value, owned),
        };
        if let [tick, _lifetime, rest @ ..] = ty
            && is_punct(tick, '\'')
        {
            ty = rest;
        }
        match ty {
            [word, rest @ ..] if is_word(word, "mut") => (Passing::Unique, rest),
            _ => (Passing::Shared, ty),
        }
    }

    /// The last segment of its type, unless another macro's attribute claims the parameter.
    pub fn unclaimed_type(&self) -> Option<&TokenTree> {
        let (_, ty) = self.fixture_type();
        let unclaimed = (self.attrs.iter()).all(|attr| attr.describes_code() || attr.is("cfg"));
        ty.last().filter(|_| unclaimed && tokens::is_path(ty))
    }

    pub fn is_fixture(&self, has_cases: bool) -> bool {
        let built_in = |ty: &TokenTree| match ty.to_string().as_str() {
            "DataDir" | "TmpPath" | "TmpFactory" => true,
            "Case" => has_cases,
            _ => false,
        };
        self.inject().is_some() || self.unclaimed_type().is_some_and(built_in)
    }

    pub fn span(&self) -> Span {
        self.source.first().map_or_else(Span::call_site, TokenTree::span)
    }

    pub fn mistake(&self) -> Option<Mistake> {
        let inject = self.inject().filter(|attr| !attr.arguments.is_empty())?;
        let message = "`#[inject]` takes no arguments: write `#[inject] name: Type`";
        Some(Mistake::new(inject.span(), message))
    }

    /// Statements that set the fixture up and give it the parameter's name.
    pub fn bind(&self, index: usize, runtime: &TokenStream, test: &Ident) -> TokenStream {
        let (pattern, ty) = (&self.pattern, &self.ty);
        let (passing, fixture) = self.fixture_type();
        // Most tests take `name: DataDir` or the like, for which the least code is enough.
        if let ([], [name], Passing::Value) = (&self.attrs[..], &pattern[..], passing)
            && !is_word(name, "_")
        {
            return quote!(let #name: #(#ty)* = #runtime::__private::fixture(&#test););
        }
        // The value gets a hidden name first, so that it lives to the end even under the pattern `_`.
        let hidden = Ident::new(&format!("__datadir_fixture{index}"), Span::mixed_site());
        let (mutable, borrow) = match passing {
            Passing::Value => (None, None),
            Passing::Shared => (None, Some(quote!(&))),
            Passing::Unique => (Some(quote!(mut)), Some(quote!(&mut))),
        };
        let needs_mut = mutable.is_none() && self.pattern.iter().any(|tree| is_word(tree, "ref"));
        let mutable = mutable.or(needs_mut.then(|| quote!(mut)));
        let conditions = self.attrs.iter().filter(|attr| attr.is("cfg"));
        let attrs = self.attrs.iter().filter(|attr| !attr.is("inject"));
        quote! {
            #(#conditions)*
            let #mutable #hidden = <#(#fixture)* as #runtime::Fixture>::setup(#test.context());
            #(#attrs)*
            let #(#pattern)*: #(#ty)* = #borrow #hidden;
        }
    }
}

/// The `:` before the type, as opposed to the halves of a `::` in the pattern.
fn type_colon(trees: &[TokenTree]) -> Option<usize> {
    let mut index = 0;
    while let Some(tree) = trees.get(index) {
        if let TokenTree::Punct(punct) = tree
            && punct.as_char() == ':'
        {
            let is_double = punct.spacing() == Spacing::Joint
                && trees.get(index + 1).is_some_and(|next| is_punct(next, ':'));
            if !is_double {
                return Some(index);
            }
            index += 1;
        }
        index += 1;
    }
    None
}

impl ToTokens for Param {
    fn to_tokens(&self, output: &mut TokenStream) {
        let (attrs, source) = (&self.attrs, &self.source);
        output.extend(quote!(#(#attrs)* #(#source)*));
    }
}
