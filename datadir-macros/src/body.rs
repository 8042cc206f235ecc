//! A test's new body: its fixtures, then the user's code.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::expectation::Expectation;
use crate::function::Function;
use crate::param::Param;

/// Hygiene does not hide a variable from the user's constants, so ours also have unlikely names.
pub const INVOCATION: &str = "__datadir_invocation";

/// The variable that holds the running test.
pub fn invocation() -> Ident {
    Ident::new(INVOCATION, Span::mixed_site())
}

/// The function's new block: `start`, then the fixtures and the user's code, judged as they end.
pub fn expand(
    function: &Function,
    expectation: &Expectation,
    fixtures: &[&Param],
    runtime: &TokenStream,
    start: &TokenStream,
) -> TokenStream {
    let test = invocation();
    let (inner_attrs, block) = function.split_body();
    let bindings =
        (fixtures.iter().enumerate()).map(|(index, param)| param.bind(index, runtime, &test));
    // A match arm drops its temporaries before the fixtures go, as a function does its parameters'.
    let code = quote!(#(#bindings)* match () { () => #block });

    let returns = function.return_type();
    if returns.is_none() && !expectation.may_panic() && !function.is_async {
        // The invocation's own `Drop` can judge this, which is the quickest to compile.
        return quote!({ #inner_attrs #start #code });
    }
    let value = Ident::new("__datadir_value", Span::mixed_site());
    let judge = quote!(|#value| #runtime::__private::Judge::of(#value).passed());
    let run = if function.is_async {
        // An async block cannot declare its type, but its first `return` settles it.
        let declare = returns.map(|ty| {
            quote!(if let ::core::option::Option::Some(#value) = ::core::option::Option::None::<#ty> { return #value; })
        });
        quote!(#test.run_async(async { #declare #code }, #judge).await)
    } else {
        let declare = returns.map(|ty| quote!(-> #ty));
        quote!(#test.run(|| #declare { #code }, #judge))
    };
    quote!({ #inner_attrs #start #run })
}
