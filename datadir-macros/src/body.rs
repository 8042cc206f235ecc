//! A test's new body: its fixtures, then the user's code.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::PatType;

use crate::function::Function;
use crate::param;

/// Hygiene does not hide a variable from the user's constants, so ours also have unlikely names.
pub const INVOCATION: &str = "__datadir_invocation";

/// The variable that holds the running test.
pub fn invocation() -> Ident {
    Ident::new(INVOCATION, Span::mixed_site())
}

/// Statements that set the fixtures up, and then the user's code as an expression.
pub fn with_fixtures(
    function: &Function,
    fixtures: &[&PatType],
    private: &TokenStream,
) -> TokenStream {
    let invocation = invocation();
    let mut code = TokenStream::new();
    for (index, fixture) in fixtures.iter().enumerate() {
        code.extend(param::bind(fixture, index, private, &invocation));
    }
    // A match arm drops its temporaries before the fixtures go, as a function does its parameters'.
    let body = &function.body;
    quote!(#code match () { () => #body })
}

/// Runs `code` so that the invocation sees the value that it returns, or what it panics with.
pub fn observed(function: &Function, code: &TokenStream, private: &TokenStream) -> TokenStream {
    let invocation = invocation();
    let value = Ident::new("__datadir_value", Span::mixed_site());
    let caught = catching(function, code, &value);
    if function.returns_unit() {
        return quote!(#invocation.conclude(#caught));
    }
    quote!(#invocation.conclude_with(#caught, |#value| #private::ReturnValue::of(#value).outcome()))
}

fn catching(function: &Function, code: &TokenStream, value: &Ident) -> TokenStream {
    let invocation = invocation();
    let return_type = function.return_type();
    if !function.is_async() {
        let declare = return_type.map(|ty| quote!(-> #ty));
        return quote!(#invocation.catch(|| #declare { #code }));
    }
    // An async block cannot declare its type, but its first `return` settles it.
    let declare = return_type.map(|ty| {
        quote! {
            if let ::core::option::Option::Some(#value) = ::core::option::Option::None::<#ty> {
                return #value;
            }
        }
    });
    quote!(#invocation.catch_async(async { #declare #code }).await)
}
