//! `each`: one shared body, and a module with a small test for every match.

use std::path::{Path, PathBuf};

use datadir_common::cases::{Selection, Treatment};
use datadir_common::paths;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::attr::Attr;
use crate::compilation::Compilation;
use crate::expectation::Expectation;
use crate::function::Function;
use crate::mistake::{Mistake, Result};
use crate::options::Options;
use crate::{body, names, tokens};

const MOST_CASES: usize = 20_000;
const EXTRA_TEST: &str = "added_since_build";

pub fn expand(function: &Function, options: &Options) -> Result<TokenStream> {
    let compilation = Compilation::current();
    let (selection, cases) = select(&compilation.package_dir, options)?;
    let Function { head, tail, .. } = function;
    let (runtime, plain_name) = (options.runtime(), function.plain_name());

    let (test, expectation) = (body::invocation(), Expectation::of(&function.attrs));
    let fixtures: Vec<_> = function.params.iter().collect();
    let body = body::expand(function, &expectation, &fixtures, &runtime, &TokenStream::new());
    let code_attrs = function.attrs.iter().filter(|attr| attr.describes_code());
    let helper = uses_logs_contain(function).then(|| quote!(, logs_contain: fn(&str) -> bool));

    // Bytes, as a name need not be UTF-8. A test finds its case by its offset in them.
    let (mut packed, mut offsets) = (Vec::new(), Vec::new());
    for (path, treatment) in &cases {
        offsets.push(packed.len());
        packed.push(match treatment {
            Treatment::Xfail => b'x',
            Treatment::Ignore => b'i',
            _ => b'-',
        });
        packed.extend(paths::portable(path));
        packed.push(0);
    }
    let packed = Literal::byte_string(&packed);
    let (description, expectation) = (compilation.describe(options), expectation.encode());
    let [each, exclude, ignore, xfail] = options.cases.by_name().map(|(_, strings)| strings);
    // Including a list makes Cargo build again when it is edited.
    let lists =
        options.cases.list_files().into_iter().map(|file| compilation.package_dir.join(file));
    let lists = lists.filter(|path| path.is_file()).map(|path| path.to_string_lossy().into_owned());
    let has_whole_lists = selection.has_whole_lists();

    // The suite stands beside the function, so that its `module_path!()` is the function's.
    let suite = Ident::new(&format!("__DATADIR_SUITE_{plain_name}"), Span::call_site());
    let module = module(function, &suite, &cases, &offsets);
    Ok(quote! {
        #[cfg(test)]
        #(#code_attrs)*
        #(#head)* (#test: #runtime::__private::Invocation #helper) #(#tail)* #body

        #[cfg(test)]
        static #suite: #runtime::__private::Suite = #runtime::__private::Suite {
            declaration: #description,
            function: #plain_name,
            expectation: #expectation,
            options: [&[#(#each),*], &[#(#exclude),*], &[#(#ignore),*], &[#(#xfail),*]],
            lists: &[#(::core::include_bytes!(#lists)),*],
            has_whole_lists: #has_whole_lists,
            cases: #packed,
            state: #runtime::__private::SuiteState::new(),
        };

        #module
    })
}

/// What is wrong with the data, and not with the source, is left for the extra test to report. A
/// compile error would stop every other test of a crate that is packaged without its data.
fn select(package: &Path, options: &Options) -> Result<(Selection, Vec<(PathBuf, Treatment)>)> {
    let selection = Selection::new(package, &options.cases)
        .map_err(|mistake| Mistake::new(options.span_of_string(&mistake.text), mistake.message))?;
    let cases = selection.list().map(|listing| listing.cases).unwrap_or_default();
    if cases.len() > MOST_CASES {
        let count = cases.len();
        return Err(Mistake::new(
            options.span_of_string(&options.cases.each[0]),
            format!(
                "{count} matches, and `each` takes at most {MOST_CASES}: narrow the pattern, or loop over `datadir.glob(...)`"
            ),
        ));
    }
    Ok((selection, cases))
}

/// tracing-test defines this function inside each test, from where it is passed to the shared body.
fn uses_logs_contain(function: &Function) -> bool {
    function.attrs.iter().any(|attr| attr.name == "traced_test")
        && tokens::mentions(&[function.body.clone().into()], "logs_contain")
}

fn module(
    function: &Function,
    suite: &Ident,
    cases: &[(PathBuf, Treatment)],
    offsets: &[usize],
) -> TokenStream {
    let name = &function.name;
    let paths: Vec<&Path> = cases.iter().map(|(path, _)| path.as_path()).collect();
    let names = names::of_cases(&paths, EXTRA_TEST);
    let attrs: Vec<&Attr> = function.attrs.iter().filter(|attr| !attr.describes_code()).collect();

    // A user's own `test`, as from test-log, would be ambiguous with the built-in one if it came by
    // `use super::*`, so it is imported by name. That name is `test`, which rust-analyzer looks for,
    // unless a case has it.
    let outer = Ident::new(&format!("__datadir_test_{}", function.plain_name()), Span::call_site());
    let inner = if names.iter().any(|name| name == "test") {
        outer.clone()
    } else {
        Ident::new("test", Span::call_site())
    };
    let bare_test = attrs.iter().find(|attr| attr.is("test"));
    let export = bare_test.map(|Attr { path, .. }| quote!(#[cfg(test)] use #(#path)* as #outer;));
    let import = bare_test.map(|_| quote!(use super::#outer as #inner;));
    let in_module = |attr: &&Attr| match attr.arguments() {
        _ if !attr.is("test") => quote!(#attr),
        arguments if arguments.is_empty() => quote!(#[#inner]),
        arguments => quote!(#[#inner(#arguments)]),
    };
    let case_attrs: TokenStream = attrs.iter().map(in_module).collect();
    // The extra test judges its cases one by one, so it must not itself panic.
    let extra_attrs = attrs.iter().filter(|attr| !attr.is("should_panic")).map(in_module);
    let is_ignored = attrs.iter().any(|attr| attr.is("ignore"));

    let (asyncness, run, run_newcomers, wait) = if function.is_async {
        (quote!(async), quote!(run_async), quote!(run_newcomers_async), quote!(.await))
    } else {
        (quote!(), quote!(run), quote!(run_newcomers), quote!())
    };
    let (body, helper, argument) = match uses_logs_contain(function) {
        true => (
            quote!(|__datadir_invocation| super::#name(__datadir_invocation, logs_contain)),
            quote!(, logs_contain: fn(&str) -> bool),
            quote!(, logs_contain),
        ),
        false => (quote!(super::#name), quote!(), quote!()),
    };
    let tests = names.iter().zip(cases).zip(offsets).map(|((case, (_, treatment)), offset)| {
        let ignore = (*treatment == Treatment::Ignore && !is_ignored)
            .then(|| quote!(#[ignore = "by the option `ignore`"]));
        quote!(#case_attrs #ignore #asyncness fn #case() { __datadir_run(#offset #argument) #wait })
    });
    let extra = Ident::new(EXTRA_TEST, Span::call_site());
    quote! {
        #export

        #[cfg(test)]
        mod #name {
            use super::*;
            #import

            // Whatever stands here and not in each test is compiled once.
            #asyncness fn __datadir_run(__datadir_offset: usize #helper) {
                super::#suite.#run(__datadir_offset, #body) #wait
            }

            #(#tests)*

            #(#extra_attrs)*
            #asyncness fn #extra() { super::#suite.#run_newcomers(#body) #wait }
        }
    }
}
