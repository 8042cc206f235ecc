//! Expands the `#[datadir]` attribute.
//!
//! Slightly simplified, `#[datadir] #[test] fn parses(datadir: DataDir) { BODY }` expands to:
//!
//! ```text
//! #[test]
//! fn parses() {
//!     let invocation = Invocation::start(&TestFunction { name: "parses", .. });
//!     let datadir: DataDir = fixture::<DataDir>(&invocation);
//!     BODY
//! }
//! ```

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
            None => expand_test(&function, &options),
        };
        return expanded.unwrap_or_else(|error| expand_with_error(&function, &options, error));
    }
    if let Ok(module) = syn::parse2::<InlineModule>(protected) {
        let error = error.map(Error::into_compile_error);
        let module = module.expand(&options);
        return quote!(#error #module);
    }
    let message = "`#[datadir]` cannot be applied to this item\n\
                   help: apply it to a test function or to an inline `mod name { ... }`";
    let error = Error::new(Span::call_site(), message).into_compile_error();
    quote!(#error #item)
}

/// Generates the `CallSite` for a function-like macro such as `data_dir!`. Those macros pass
/// `crate` as the first option, so the runtime's path is known even if a later option is invalid.
pub fn site(options: TokenStream) -> TokenStream {
    let (options, error) = Options::parse_for_macro(options);
    let site = describe::site(&options, &describe::private(&options));
    match error.or_else(|| valid::check_macro(&options).err()) {
        Some(error) => {
            let error = error.into_compile_error();
            quote!({ #error &#site })
        }
        None => quote!(&#site),
    }
}

fn expand_test(function: &Function, options: &Options) -> syn::Result<TokenStream> {
    valid::check_test(function, options)?;
    if options.has_each() {
        return each::expand(function, options);
    }
    let attrs = &function.attrs;
    let has_cases = false;
    let test = single_test(function, options, has_cases);
    Ok(quote!(#(#attrs)* #test))
}

/// Emits the error together with the function, so that editors can still analyze the function. The
/// function is emitted in a form that does not cause a second error.
fn expand_with_error(function: &Function, options: &Options, error: Error) -> TokenStream {
    // The error may have prevented `each` from being parsed. Treat `Case` as a fixture anyway,
    // because leaving it as a parameter would cause a second error.
    let has_cases = true;
    let mut params = function.signature.inputs.iter();
    let all_are_fixtures = params.all(|param| param::as_fixture(param, has_cases).is_some());
    // With `each`, no other macro can supply a parameter that is not a fixture. If there are such
    // parameters, drop the test attributes, because `#[test]` would report them as a second error.
    let stays_a_test = all_are_fixtures || !options.has_each();
    let attrs = function.attrs.iter().filter(|attr| {
        !attr::is_datadir(&attr.meta) && (stays_a_test || attr::describes_code(&attr.meta))
    });
    let error = error.into_compile_error();
    let test = single_test(function, options, has_cases);
    quote!(#error #[allow(dead_code)] #(#attrs)* #test)
}

/// Generates the test function without its attributes. Fixture parameters become local variables.
fn single_test(function: &Function, options: &Options, has_cases: bool) -> TokenStream {
    let mut fixtures = Vec::new();
    let mut kept = Vec::new();
    for param in &function.signature.inputs {
        match param::as_fixture(param, has_cases) {
            Some(fixture) => fixtures.push(fixture),
            None => kept.push(param.clone()),
        }
    }
    let private = describe::private(options);
    let expectation = Expectation::of(&function.attrs);
    let mut code = body::with_fixtures(function, &fixtures, &private);
    // A synchronous test that returns `()` and is not expected to panic needs no wrapper, because
    // the invocation's `Drop` can determine its outcome. It compiles faster without one.
    if !function.returns_unit() || expectation.may_panic() || function.is_async() {
        code = body::report_outcome(function, &code, &private);
    }

    let visibility = &function.visibility;
    let signature = function.signature_with(kept);
    let invocation = body::invocation();
    let description = describe::test_function(function, options, &expectation, &private);
    // `start` panics on an error, which would make a `#[should_panic]` test pass. Returning instead
    // makes it fail.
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
