//! `each`: one shared body, and a module with a small test for every match.

use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use syn::{Error, LitStr, Result};

use crate::attr::Attr;
use crate::function::Function;
use crate::options::Options;
use crate::site::{self, Build};
use crate::{expand, names};
use datadir_common::wildcard::Wildcard;

const MOST_CASES: usize = 20_000;
const NEWCOMERS_TEST: &str = "added_since_build";

pub fn expand(function: &Function, options: &Options, pattern: &LitStr) -> Result<TokenStream> {
    let cases = list(&pattern.value()).map_err(|message| Error::new(pattern.span(), message))?;
    let Function { head, name, tail, .. } = function;
    let runtime = options.runtime();
    let plain_name = function.plain_name();
    let (code_attrs, test_attrs): (Vec<&Attr>, Vec<&Attr>) =
        function.attrs.iter().partition(|attr| attr.describes_code());

    let test = expand::invocation();
    let fixtures: Vec<_> = function.params.iter().collect();
    let body = expand::body(function, &fixtures, &runtime, &TokenStream::new());

    // The suite stands beside the function, so that its `module_path!()` is the function's.
    let suite = Ident::new(&format!("__DATADIR_SUITE_{plain_name}"), Span::call_site());
    let site = site::describe(options);
    let expect = expand::expectation(function, &runtime);
    let pattern = pattern.value();
    let paths = cases.iter().map(|case| path_literal(case));

    // `use super::*` would make a user's own `test` ambiguous with the built-in one.
    let alias = Ident::new(&format!("__datadir_test_{plain_name}"), Span::call_site());
    let bare_test = test_attrs.iter().find(|attr| attr.is("test"));
    let import = bare_test.map(|Attr { path, .. }| quote!(#[cfg(test)] use #(#path)* as #alias;));
    let in_module = |attr: &&Attr| match attr.arguments() {
        _ if !attr.is("test") => quote!(#attr),
        arguments if arguments.is_empty() => quote!(#[super::#alias]),
        arguments => quote!(#[super::#alias(#arguments)]),
    };
    let case_attrs: TokenStream = test_attrs.iter().map(in_module).collect();
    // Newcomers are judged one by one, so the test that runs them must not itself panic.
    let newcomer_attrs = test_attrs.iter().filter(|attr| !attr.is("should_panic")).map(in_module);
    let newcomers = Ident::new(NEWCOMERS_TEST, Span::call_site());

    let (asyncness, run, run_newcomers, wait) = if function.is_async {
        (quote!(async), quote!(run_async), quote!(run_newcomers_async), quote!(.await))
    } else {
        (quote!(), quote!(run), quote!(run_newcomers), quote!())
    };
    let tests = names::of_cases(&cases, NEWCOMERS_TEST).into_iter().enumerate().map(|(index, case)| {
        quote!(#case_attrs #asyncness fn #case() { super::#suite.#run(#index, super::#name) #wait })
    });

    Ok(quote! {
        #[cfg(test)]
        #(#code_attrs)*
        #(#head)* (#test: #runtime::__private::Invocation) #(#tail)* #body

        #[cfg(test)]
        static #suite: #runtime::__private::Suite = #runtime::__private::Suite {
            site: #site,
            function: #plain_name,
            expect: #expect,
            pattern: #pattern,
            cases: &[#(#paths),*],
        };

        #import

        #[cfg(test)]
        mod #name {
            use super::*;

            #(#tests)*

            #(#newcomer_attrs)*
            #asyncness fn #newcomers() { super::#suite.#run_newcomers(super::#name) #wait }
        }
    })
}

/// The matches, each from the pattern's first wildcard on.
fn list(pattern: &str) -> std::result::Result<Vec<PathBuf>, String> {
    let (base, wildcard) = Wildcard::with_base(pattern)?;
    let package = Build::current().package_dir;
    let folder = package.join(base);
    let cases = wildcard.find(&folder).map_err(|error| error.to_string())?;
    match cases.len() {
        0 if pattern.contains('{') => Err(
            "nothing matches: `{a,b}` is no wildcard here; those are `*`, `?`, `[a-z]` and `**`"
                .into(),
        ),
        0 if folder.is_dir() => {
            Err(format!("nothing in {} matches this pattern", folder.display()))
        }
        0 => Err(format!(
            "nothing matches: there is no folder {} (the pattern starts at the package's folder)",
            folder.display()
        )),
        1..=MOST_CASES => Ok(cases),
        count => Err(format!(
            "{count} matches, and `each` takes at most {MOST_CASES}: narrow the pattern, or loop over `datadir.glob(...)`"
        )),
    }
}

/// Bytes, as a name need not be UTF-8; joined by `/`, as the tests may run on another system.
fn path_literal(path: &Path) -> Literal {
    let names: Vec<&[u8]> = path.iter().map(|name| name.as_encoded_bytes()).collect();
    Literal::byte_string(&names.join(&b'/'))
}
