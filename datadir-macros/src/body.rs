//! Generates a test's body, which sets up the fixtures and then runs the user's code.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::PatType;

use crate::function::Function;
use crate::param;

/// The name of the variable that holds the `Invocation`. Generated variables have unlikely names
/// because, despite hygiene, `let name` is an error if the user has a constant called `name`.
pub const INVOCATION: &str = "__datadir_invocation";

/// Returns the identifier of the variable that holds the `Invocation`.
pub fn invocation() -> Ident {
    Ident::new(INVOCATION, Span::mixed_site())
}

/// Generates statements that set up the fixtures, followed by the user's code as an expression.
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
    // The match arm drops the body's temporaries before the fixtures are dropped, just as a
    // function drops its temporaries before its parameters.
    let body = &function.body;
    quote!(#code match () { () => #body })
}

/// Wraps `code` so that its return value or panic payload is reported to the invocation.
pub fn report_outcome(
    function: &Function,
    code: &TokenStream,
    private: &TokenStream,
) -> TokenStream {
    let invocation = invocation();
    let value = Ident::new("__datadir_value", Span::mixed_site());
    let caught = catch_panic(function, code, &value);
    if function.returns_unit() {
        return quote!(#invocation.conclude(#caught));
    }
    quote!(#invocation.conclude_with(#caught, |#value| #private::ReturnValue::of(#value).outcome()))
}

fn catch_panic(function: &Function, code: &TokenStream, value: &Ident) -> TokenStream {
    let invocation = invocation();
    let return_type = function.return_type();
    if !function.is_async() {
        let declare = return_type.map(|ty| quote!(-> #ty));
        return quote!(#invocation.catch(|| #declare { #code }));
    }
    // An async block cannot declare its return type, but the compiler infers it from the first
    // `return`. So start the block with a `return` of that type that never runs.
    let declare = return_type.map(|ty| {
        quote! {
            if let ::core::option::Option::Some(#value) = ::core::option::Option::None::<#ty> {
                return #value;
            }
        }
    });
    quote!(#invocation.catch_async(async { #declare #code }).await)
}
