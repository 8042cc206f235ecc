//! Decides which of a function's parameters are fixtures, and generates the code that binds them.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, FnArg, Pat, PatType, Type};

use crate::{attr, fragments};

/// Returns the parameter if it is a fixture that `#[datadir]` supplies. `Case` is a fixture only if
/// `has_cases` is true.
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

/// Returns the name of the parameter's type, such as `DataDir` for `&datadir_runtime::DataDir`.
/// Returns `None` if the type is not a plain path, or if another macro has claimed the parameter
/// with an attribute such as rstest's `#[case]`.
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

/// Returns the parameter's `cfg` attributes, including any `cfg_attr` that may expand to one.
pub fn cfg_attrs(param: &PatType) -> Vec<&Attribute> {
    let may_be_cfg = |attr: &&Attribute| {
        let possible = attr::possible(std::slice::from_ref(attr));
        possible.iter().any(|meta| meta.path().is_ident("cfg"))
    };
    param.attrs.iter().filter(may_be_cfg).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum PassBy {
    Value,
    Ref,
    MutRef,
}

/// Returns how a parameter of this type is passed, and the type without the reference.
fn split_reference(ty: &Type) -> (PassBy, &Type) {
    match without_parentheses(ty) {
        Type::Reference(reference) => {
            let is_mutable = reference.mutability.is_some();
            let pass_by = if is_mutable { PassBy::MutRef } else { PassBy::Ref };
            (pass_by, without_parentheses(&reference.elem))
        }
        owned => (PassBy::Value, owned),
    }
}

fn without_parentheses(mut ty: &Type) -> &Type {
    while let Type::Paren(paren) = ty {
        ty = &paren.elem;
    }
    ty
}

/// Generates statements that set up a fixture and bind it to the parameter's pattern.
pub fn bind(
    param: &PatType,
    index: usize,
    private: &TokenStream,
    invocation: &Ident,
) -> TokenStream {
    let PatType { pat, ty, .. } = param;
    let (pass_by, fixture) = split_reference(ty);
    let attrs = param.attrs.iter().filter(|attr| !attr::is(attr, "inject"));
    let value = quote!(#private::fixture::<#fixture>(&#invocation));
    let is_plain_name = matches!(&**pat, Pat::Ident(name) if name.by_ref.is_none());
    if is_plain_name && pass_by == PassBy::Value {
        return quote!(#(#attrs)* let #pat: #ty = #value;);
    }

    // Bind the value to a hidden variable first, so that it lives until the end of the test even if
    // the pattern is `_`.
    let hidden = Ident::new(&format!("__datadir_fixture{index}"), Span::mixed_site());
    let borrow = match pass_by {
        PassBy::Value => quote!(),
        PassBy::Ref => quote!(&),
        PassBy::MutRef => quote!(&mut),
    };
    // A pattern that contains `ref mut` also borrows the hidden variable mutably.
    let needs_mut = pass_by == PassBy::MutRef || fragments::mentions(pat.to_token_stream(), "ref");
    let mutability = needs_mut.then(|| quote!(mut));
    let cfg_attrs = cfg_attrs(param);
    quote! {
        #(#cfg_attrs)*
        let #mutability #hidden = #value;
        #(#attrs)*
        let #pat: #ty = #borrow #hidden;
    }
}
