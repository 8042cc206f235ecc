//! What the attribute turns an item into.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Error;

use crate::expectation::Expectation;
use crate::function::Function;
use crate::module::InlineModule;
use crate::options::Options;
use crate::{attr, body, describe, each, fragments, param, valid};

pub fn attribute(options: TokenStream, item: TokenStream) -> TokenStream {
    let (options, error) = Options::parse(options);
    let protected = fragments::protect(item.clone());
    if let Ok(function) = syn::parse2::<Function>(protected.clone()) {
        let expanded = match error {
            Some(error) => Err(error),
            None => test(&function, &options),
        };
        return expanded.unwrap_or_else(|error| after_error(&function, &options, error));
    }
    if let Ok(module) = syn::parse2::<InlineModule>(protected) {
        let error = error.map(Error::into_compile_error);
        let module = module.expand(&options);
        return quote!(#error #module);
    }
    let message = "`#[datadir]` goes on a test function, or on an inline `mod name { ... }`";
    let error = Error::new(Span::call_site(), message).into_compile_error();
    quote!(#error #item)
}

/// For `data_dir!` and its siblings, which give their own crate as the first option.
pub fn site(options: TokenStream) -> TokenStream {
    let (options, error) = Options::parse(options);
    let site = describe::site(&options, &describe::private(&options));
    match error.or_else(|| valid::check_macro(&options).err()) {
        Some(error) => {
            let error = error.into_compile_error();
            quote!({ #error &#site })
        }
        None => quote!(&#site),
    }
}

fn test(function: &Function, options: &Options) -> syn::Result<TokenStream> {
    valid::check_test(function, options)?;
    if options.has_each() {
        return each::expand(function, options);
    }
    let attrs = &function.attrs;
    let test = single_test(function, options, false);
    Ok(quote!(#(#attrs)* #test))
}

/// The function is still emitted, for editors, in a form that adds no second error.
fn after_error(function: &Function, options: &Options, error: Error) -> TokenStream {
    let mut params = function.signature.inputs.iter();
    let is_supplied = params.all(|param| param::as_fixture(param, true).is_some());
    let stays_a_test = is_supplied || !options.has_each();
    let attrs = function.attrs.iter().filter(|attr| {
        !attr::is_datadir(&attr.meta) && (stays_a_test || attr::describes_code(&attr.meta))
    });
    let error = error.into_compile_error();
    let test = single_test(function, options, true);
    quote!(#error #[allow(dead_code)] #(#attrs)* #test)
}

/// The function without its attributes, and without the parameters that it now sets up itself.
fn single_test(function: &Function, options: &Options, takes_case: bool) -> TokenStream {
    let mut fixtures = Vec::new();
    let mut kept = Vec::new();
    for param in &function.signature.inputs {
        match param::as_fixture(param, takes_case) {
            Some(fixture) => fixtures.push(fixture),
            None => kept.push(param.clone()),
        }
    }
    let private = describe::private(options);
    let expectation = Expectation::of(&function.attrs);
    let mut code = body::with_fixtures(function, &fixtures, &private);
    // Otherwise the invocation's `Drop` sees all there is to see, which is quicker to compile.
    if !function.returns_unit() || expectation.may_panic() || function.is_async() {
        code = body::observed(function, &code, &private);
    }

    let visibility = &function.visibility;
    let signature = function.signature_with(kept);
    let invocation = body::invocation();
    let description = describe::test_function(function, options, &expectation, &private);
    let start = if expectation.may_panic() && function.returns_unit() {
        quote! {
            let ::core::option::Option::Some(#invocation) = #private::Invocation::try_start(&#description)
            else { return };
        }
    } else {
        quote!(let #invocation = #private::Invocation::start(&#description);)
    };
    quote!(#visibility #signature { #start #code })
}
