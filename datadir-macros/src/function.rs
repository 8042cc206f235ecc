//! Parses a function's attributes and signature. The body is kept as tokens, so it can contain
//! syntax that syn does not support.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{
    AttrStyle, Attribute, FnArg, GenericArgument, PathArguments, ReturnType, Signature, Type,
    Visibility, parse_quote,
};

use crate::fragments;

pub struct Function {
    /// The function's attributes. Inner attributes (`#![...]`) in the body are moved here, where
    /// they have the same meaning.
    pub attrs: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub body: Group,
}

impl Parse for Function {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let mut attrs = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        let signature = input.parse()?;
        let mut body = input.call(braces)?;
        if starts_with_attribute(&body) {
            let contents = fragments::protect(body.stream());
            let (inner_attrs, code) = split_inner_attrs.parse2(contents)?;
            for attr in inner_attrs {
                attrs.push(Attribute { style: AttrStyle::Outer, ..attr });
            }
            body = fragments::with_contents(&body, code);
        }
        Ok(Self { attrs, visibility, signature, body })
    }
}

/// Parses a group in braces without parsing its contents.
pub fn braces(input: ParseStream) -> syn::Result<Group> {
    match input.parse()? {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Ok(group),
        other => Err(syn::Error::new(other.span(), "expected `{`")),
    }
}

fn starts_with_attribute(body: &Group) -> bool {
    let first = body.stream().into_iter().next();
    matches!(first, Some(TokenTree::Punct(punct)) if punct.as_char() == '#')
}

fn split_inner_attrs(input: ParseStream) -> syn::Result<(Vec<Attribute>, TokenStream)> {
    Ok((input.call(Attribute::parse_inner)?, input.parse()?))
}

impl Function {
    /// Returns the function's name without any `r#` prefix.
    pub fn plain_name(&self) -> String {
        self.signature.ident.unraw().to_string()
    }

    pub fn is_async(&self) -> bool {
        self.signature.asyncness.is_some()
    }

    pub fn has_attr(&self, name: &str) -> bool {
        self.attrs.iter().any(|attr| attr.path().is_ident(name))
    }

    /// Returns a copy of the signature with its parameters replaced by `inputs`.
    pub fn signature_with(&self, inputs: Vec<FnArg>) -> Signature {
        Signature { inputs: inputs.into_iter().collect(), ..self.signature.clone() }
    }

    /// Returns the return type in a form that is valid for a closure, or `None` if the type is
    /// omitted or is `!`.
    pub fn return_type(&self) -> Option<Type> {
        let ReturnType::Type(_, written) = &self.signature.output else { return None };
        if let Type::Never(_) = **written {
            return None;
        }
        let mut ty = (**written).clone();
        infer_impl_traits(&mut ty);
        Some(ty)
    }

    pub fn returns_unit(&self) -> bool {
        match &self.signature.output {
            ReturnType::Default => true,
            ReturnType::Type(_, ty) => {
                matches!(&**ty, Type::Tuple(tuple) if tuple.elems.is_empty())
            }
        }
    }
}

/// Replaces each `impl Trait` with `_`.
fn infer_impl_traits(ty: &mut Type) {
    match ty {
        Type::ImplTrait(_) => *ty = parse_quote!(_),
        Type::Array(array) => infer_impl_traits(&mut array.elem),
        Type::Paren(paren) => infer_impl_traits(&mut paren.elem),
        Type::Ptr(pointer) => infer_impl_traits(&mut pointer.elem),
        Type::Reference(reference) => infer_impl_traits(&mut reference.elem),
        Type::Slice(slice) => infer_impl_traits(&mut slice.elem),
        Type::Tuple(tuple) => tuple.elems.iter_mut().for_each(infer_impl_traits),
        Type::Path(path) => {
            for segment in &mut path.path.segments {
                let PathArguments::AngleBracketed(generics) = &mut segment.arguments else {
                    continue;
                };
                for argument in &mut generics.args {
                    if let GenericArgument::Type(inner) = argument {
                        infer_impl_traits(inner);
                    }
                }
            }
        }
        _ => {}
    }
}

impl ToTokens for Function {
    fn to_tokens(&self, output: &mut TokenStream) {
        let Self { attrs, visibility, signature, body } = self;
        output.extend(quote!(#(#attrs)* #visibility #signature #body));
    }
}
