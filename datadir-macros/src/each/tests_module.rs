//! Generates the module that is named after the test function. It contains a small test for each
//! case, and the extra test `added_since_build`.

use std::path::Path;

use datadir_common::cases::Treatment;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use syn::Attribute;

use super::cases::FoundCases;
use super::names;
use crate::function::Function;
use crate::{attr, fragments};

/// The name of the test that runs cases added after the build and checks the suite as a whole.
const EXTRA_TEST: &str = "added_since_build";

pub fn expand(function: &Function, suite: &Ident, found: &FoundCases) -> TokenStream {
    let paths: Vec<&Path> = found.cases.iter().map(|case| case.relative.as_path()).collect();
    let names = names::of_cases(&paths, EXTRA_TEST);
    let mut attrs = function.attrs.clone();
    attrs.retain(|attr| !attr::describes_code(&attr.meta));
    let TestImport { outside, inside } = TestImport::new(function, &mut attrs, &names);
    let calls = Calls::new(function, suite);
    let asyncness = function.signature.asyncness;
    let ignore = |reason: &str| {
        let is_ignored_already = function.has_attr("ignore");
        (!is_ignored_already).then(|| quote!(#[ignore = #reason]))
    };

    let case_attrs = quote!(#(#attrs)*);
    let mut tests = TokenStream::new();
    for (index, (name, case)) in names.iter().zip(&found.cases).enumerate() {
        let ignore = match case.treatment {
            Treatment::Ignore => ignore("matched by the `ignore` option"),
            _ => None,
        };
        let call = calls.case(index);
        tests.extend(quote!(#case_attrs #ignore #asyncness fn #name() { #call }));
    }

    // The extra test runs many cases and checks each one for the expected panic, so it must not
    // have `#[should_panic]` itself.
    attrs.retain(|attr| !attr::is(attr, "should_panic"));
    let ignore_extra = found.missing_or_empty_dir.as_ref().and_then(|dir| {
        let dir = dir.display();
        ignore(&format!(
            "the optional directory {dir} was missing or empty at build time; \
             after adding its files, touch the source file to rebuild"
        ))
    });
    let extra = format_ident!("{EXTRA_TEST}");
    let runner = if found.cases.is_empty() { quote!() } else { calls.case_runner() };
    let run_added = calls.added_cases();
    let module = &function.signature.ident;
    quote! {
        #outside

        #[cfg(test)]
        mod #module {
            use super::*;
            #inside

            #runner

            #tests

            #(#attrs)* #ignore_extra
            #asyncness fn #extra() { #run_added }
        }
    }
}

/// The imports that make `#[test]` mean the same inside the generated module as outside it.
///
/// The user may have imported another `test` macro, such as test-log's. If the module got that
/// macro only through `use super::*`, the name `test` would be ambiguous between it and the
/// built-in macro. So the module imports `test` explicitly.
#[derive(Default)]
struct TestImport {
    outside: TokenStream,
    inside: TokenStream,
}

impl TestImport {
    /// Creates the imports, and rewrites a plain `#[test]` in `attrs` to use the imported name.
    fn new(function: &Function, attrs: &mut [Attribute], case_names: &[Ident]) -> Self {
        let Some(test) = attrs.iter_mut().find(|attr| attr::is(attr, "test")) else {
            return Self::default();
        };
        let alias = format_ident!("__datadir_test_{}", function.plain_name());
        // rust-analyzer looks for the name `test`, so keep that name unless a case already uses it.
        let is_taken = case_names.iter().any(|name| name == "test");
        let name = if is_taken { alias.clone() } else { format_ident!("test") };

        let path = test.path();
        let outside = quote!(#[cfg(test)] use #path as #alias;);
        let arguments = attr::arguments(test);
        *test = match arguments.is_empty() {
            true => syn::parse_quote!(#[#name]),
            false => syn::parse_quote!(#[#name(#arguments)]),
        };
        Self { outside, inside: quote!(use super::#alias as #name;) }
    }
}

/// Generates the calls from the tests to the `Suite`.
struct Calls<'a> {
    function: &'a Function,
    suite: &'a Ident,
    passes_logs_contain: bool,
}

impl<'a> Calls<'a> {
    fn new(function: &'a Function, suite: &'a Ident) -> Self {
        Self { function, suite, passes_logs_contain: uses_logs_contain(function) }
    }

    /// Generates the body of the test for one case.
    fn case(&self, index: usize) -> TokenStream {
        let index = Literal::usize_unsuffixed(index);
        let extra_argument = self.passes_logs_contain.then(|| quote!(, logs_contain));
        let wait = self.function.is_async().then(|| quote!(.await));
        quote!(__datadir_run(#index #extra_argument) #wait)
    }

    /// Generates the helper that every case's test calls. Code in the helper is compiled once
    /// instead of once per case.
    fn case_runner(&self) -> TokenStream {
        let suite = self.suite;
        let shared = self.shared_function();
        let extra_param =
            self.passes_logs_contain.then(|| quote!(, logs_contain: fn(&str) -> bool));
        let signature = quote!(fn __datadir_run(__datadir_index: usize #extra_param));
        match self.function.is_async() {
            true => {
                quote!(async #signature { super::#suite.run_async(__datadir_index, #shared).await })
            }
            false => quote!(#signature { super::#suite.run(__datadir_index, #shared) }),
        }
    }

    /// Generates the body of the extra test.
    fn added_cases(&self) -> TokenStream {
        let suite = self.suite;
        let shared = self.shared_function();
        match self.function.is_async() {
            true => quote!(super::#suite.run_added_async(#shared).await),
            false => quote!(super::#suite.run_added(#shared)),
        }
    }

    /// Generates an expression for the user's function, which the `Suite` calls for each case.
    fn shared_function(&self) -> TokenStream {
        let name = &self.function.signature.ident;
        match self.passes_logs_contain {
            true => quote!(|__datadir_invocation| super::#name(__datadir_invocation, logs_contain)),
            false => quote!(super::#name),
        }
    }
}

/// Returns `true` if the body uses tracing-test's `logs_contain`. `#[traced_test]` defines that
/// function inside each generated test, so each test has to pass it to the user's function.
pub fn uses_logs_contain(function: &Function) -> bool {
    function.attrs.iter().any(|attr| attr::name(&attr.meta) == "traced_test")
        && fragments::mentions(function.body.stream(), "logs_contain")
}
