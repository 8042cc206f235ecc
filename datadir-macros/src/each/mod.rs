//! Expands a test that uses `each` into three items: the function that all cases share, a `Suite`
//! that lists the cases, and a module with one test per case.

mod cases;
mod names;
mod tests_module;

use datadir_common::cases::Treatment;
use datadir_common::paths;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use syn::{FnArg, parse_quote};

use crate::compilation::Compilation;
use crate::expectation::Expectation;
use crate::function::Function;
use crate::options::Options;
use crate::{attr, body, describe, param, valid};
use cases::FoundCases;

pub fn expand(function: &Function, options: &Options) -> syn::Result<TokenStream> {
    let found = cases::find(&Compilation::current().package_dir, options)?;
    let suite_name = format_ident!("__DATADIR_SUITE_{}", function.plain_name());
    let shared = shared_function(function, options);
    let suite = suite(&suite_name, function, options, &found);
    let tests = tests_module::expand(function, &suite_name, &found);
    Ok(quote!(#shared #suite #tests))
}

/// Generates the user's function, changed to take an `Invocation` and set up its fixtures from it.
fn shared_function(function: &Function, options: &Options) -> TokenStream {
    let private = describe::private(options);
    let mut fixtures = Vec::new();
    let mut errors = TokenStream::new();
    for param in &function.signature.inputs {
        if let Some(fixture) = param::as_fixture(param, true) {
            fixtures.push(fixture);
        } else if let FnArg::Typed(other) = param {
            // `valid.rs` lets a parameter that is not a fixture through only if it has a `cfg`. Put
            // that `cfg` on the error, so that it is reported only if the parameter exists.
            let cfg_attrs = param::cfg_attrs(other);
            let error = valid::not_a_fixture_error(param).into_compile_error();
            errors.extend(quote!(#(#cfg_attrs)* #error));
        }
    }
    let code = body::with_fixtures(function, &fixtures, &private);
    let code = body::report_outcome(function, &code, &private);

    let invocation = body::invocation();
    let mut inputs = vec![parse_quote!(#invocation: #private::Invocation)];
    if tests_module::uses_logs_contain(function) {
        inputs.push(parse_quote!(logs_contain: fn(&str) -> bool));
    }
    let attrs = function.attrs.iter().filter(|attr| attr::describes_code(&attr.meta));
    let visibility = &function.visibility;
    let signature = function.signature_with(inputs);
    quote! {
        #[cfg(test)]
        #(#attrs)*
        #visibility #signature { #errors #code }
    }
}

/// Generates the `Suite` static. It is placed next to the function, and not in the module of tests,
/// so that `module_path!()` returns the function's module.
fn suite(name: &Ident, function: &Function, options: &Options, found: &FoundCases) -> TokenStream {
    let private = describe::private(options);
    let expectation = Expectation::of(&function.attrs);
    let description = describe::test_function(function, options, &expectation, &private);
    let Options { each, exclude, ignore, xfail, .. } = options;
    // `include_bytes!` makes Cargo rebuild the test when a list file changes.
    let lists = found.list_files.iter().map(|path| path.to_string_lossy());
    let has_valid_lists = found.has_valid_lists;
    let cases = found.cases.iter().map(|case| {
        // The path is a byte string because file names may not be UTF-8.
        let path = Literal::byte_string(&paths::portable(&case.relative));
        let treatment = match case.treatment {
            Treatment::Run => quote!(Run),
            Treatment::Exclude => quote!(Exclude),
            Treatment::Ignore => quote!(Ignore),
            Treatment::Xfail => quote!(Xfail),
        };
        quote!(#private::BuiltCase { path: #path, treatment: #private::Treatment::#treatment })
    });
    quote! {
        #[cfg(test)]
        static #name: #private::Suite = #private::Suite {
            function: #description,
            each: &[#(#each),*],
            exclude: &[#(#exclude),*],
            ignore: &[#(#ignore),*],
            xfail: &[#(#xfail),*],
            lists: &[#(::core::include_bytes!(#lists)),*],
            has_valid_lists: #has_valid_lists,
            cases: &[#(#cases),*],
            state: #private::SuiteState::new(),
        };
    }
}
