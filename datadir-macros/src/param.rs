//! A function's parameters: which of them are ours, and how they are bound.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, FnArg, Pat, PatType, Type};

use crate::{attr, fragments};

/// The parameter, if the attribute is to supply it. `Case` is ours only if there are cases.
pub fn as_fixture(param: &FnArg, has_cases: bool) -> Option<&PatType> {
    let FnArg::Typed(param) = param else { return None };
    let is_built_in = unclaimed_type(param).is_some_and(|name| match name.to_string().as_str() {
        "DataDir" | "TmpPath" | "TmpFactory" => true,
        "Case" => has_cases,
        _ => false,
    });
    (is_built_in || inject_attr(param).is_some()).then_some(param)
}

pub fn inject_attr(param: &PatType) -> Option<&Attribute> {
    param.attrs.iter().find(|attr| attr::is(attr, "inject"))
}

/// The last segment of its type, unless another macro's attribute claims the parameter.
pub fn unclaimed_type(param: &PatType) -> Option<&Ident> {
    for meta in attr::possible(&param.attrs) {
        if !attr::describes_code(&meta) && !meta.path().is_ident("cfg") {
            return None;
        }
    }
    let (_, Type::Path(ty)) = split_reference(&param.ty) else { return None };
    let segments = &ty.path.segments;
    if ty.qself.is_some() || segments.iter().any(|segment| !segment.arguments.is_none()) {
        return None;
    }
    Some(&segments.last()?.ident)
}

/// The attributes that may leave the parameter out.
pub fn conditions(param: &PatType) -> Vec<&Attribute> {
    let may_be_cfg = |attr: &&Attribute| {
        let possible = attr::possible(std::slice::from_ref(attr));
        possible.iter().any(|meta| meta.path().is_ident("cfg"))
    };
    param.attrs.iter().filter(may_be_cfg).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Passing {
    Value,
    Shared,
    Unique,
}

/// How the fixture is passed, and its own type.
fn split_reference(ty: &Type) -> (Passing, &Type) {
    match without_parentheses(ty) {
        Type::Reference(reference) => {
            let is_unique = reference.mutability.is_some();
            let passing = if is_unique { Passing::Unique } else { Passing::Shared };
            (passing, without_parentheses(&reference.elem))
        }
        owned => (Passing::Value, owned),
    }
}

fn without_parentheses(mut ty: &Type) -> &Type {
    while let Type::Paren(paren) = ty {
        ty = &paren.elem;
    }
    ty
}

/// Statements that set the fixture up and give it the parameter's name.
pub fn bind(
    param: &PatType,
    index: usize,
    private: &TokenStream,
    invocation: &Ident,
) -> TokenStream {
    let PatType { pat, ty, .. } = param;
    let (passing, fixture) = split_reference(ty);
    let attrs = param.attrs.iter().filter(|attr| !attr::is(attr, "inject"));
    let value = quote!(#private::fixture::<#fixture>(&#invocation));
    let is_plain_name = matches!(&**pat, Pat::Ident(name) if name.by_ref.is_none());
    if is_plain_name && passing == Passing::Value {
        return quote!(#(#attrs)* let #pat: #ty = #value;);
    }

    // The value gets a hidden name first, so that it lives to the end even under the pattern `_`.
    let hidden = Ident::new(&format!("__datadir_fixture{index}"), Span::mixed_site());
    let borrow = match passing {
        Passing::Value => quote!(),
        Passing::Shared => quote!(&),
        Passing::Unique => quote!(&mut),
    };
    let may_be_changed =
        passing == Passing::Unique || fragments::mentions(pat.to_token_stream(), "ref");
    let mutability = may_be_changed.then(|| quote!(mut));
    let conditions = conditions(param);
    quote! {
        #(#conditions)*
        let #mutability #hidden = #value;
        #(#attrs)*
        let #pat: #ty = #borrow #hidden;
    }
}
