//! What the attribute turns an item into.

use proc_macro2::{Span, TokenStream};
use quote::quote;

use crate::compilation::Compilation;
use crate::expectation::Expectation;
use crate::function::Function;
use crate::mistake::Mistake;
use crate::options::Options;
use crate::param::Param;
use crate::tokens::flatten;
use crate::{body, each, module, valid};

pub fn attribute(options: TokenStream, item: TokenStream) -> TokenStream {
    let (options, mistake) = Options::parse(options);
    let trees = flatten(item.clone());
    let (output, mistake) = if let Some(function) = Function::parse(&trees) {
        expand_function(&function, &options, mistake)
    } else if let Some(module) = module::expand(&trees, &options) {
        (module, mistake)
    } else {
        let message = "`#[datadir]` goes on a test function, or on an inline `mod name { ... }`";
        (item, Some(Mistake::new(Span::call_site(), message)))
    };
    let error = mistake.map(Mistake::into_compile_error);
    quote!(#error #output)
}

/// The description alone, for `data_dir!`.
pub fn standalone(options: TokenStream) -> TokenStream {
    let (options, mistake) = Options::parse(options);
    let description = Compilation::current().describe(&options);
    match mistake
        .or_else(|| valid::find_mistake_in_macro(&options))
        .map(Mistake::into_compile_error)
    {
        Some(error) => quote!({ #error #description }),
        None => description,
    }
}

fn expand_function(
    function: &Function,
    options: &Options,
    mistake: Option<Mistake>,
) -> (TokenStream, Option<Mistake>) {
    let mistake = match mistake.or_else(|| valid::find_mistake(function, options)) {
        None if options.has_each() => match each::expand(function, options) {
            Ok(tests) => return (tests, None),
            Err(mistake) => Some(mistake),
        },
        mistake => mistake,
    };
    (single(function, options, mistake.is_some()), mistake)
}

/// One test. After a mistake it is still emitted, for editors, in a form that adds no second error.
fn single(function: &Function, options: &Options, after_mistake: bool) -> TokenStream {
    let Function { head, tail, .. } = function;
    let runtime = options.runtime();
    let is_ours = |param: &&Param| param.is_fixture(after_mistake);
    let fixtures: Vec<&Param> = function.params.iter().filter(is_ours).collect();
    let kept: Vec<&Param> = function.params.iter().filter(|param| !is_ours(param)).collect();
    let is_inert = after_mistake && options.has_each() && !kept.is_empty();
    let attrs = (function.attrs.iter())
        .filter(|attr| attr.name != "datadir" && (!is_inert || attr.describes_code()));
    let allow = after_mistake.then(|| quote!(#[allow(dead_code)]));

    let (test, expectation) = (body::invocation(), Expectation::of(&function.attrs));
    let description = Compilation::current().describe(options);
    let name = match expectation.encode() {
        plain if plain.is_empty() => function.plain_name(),
        expectation => format!("{}\0{expectation}", function.plain_name()),
    };
    let start = quote! {
        let #test = #runtime::__private::Invocation::start(#description, #name);
    };
    let body = body::expand(function, &expectation, &fixtures, &runtime, &start);
    quote!(#allow #(#attrs)* #(#head)* (#(#kept),*) #(#tail)* #body)
}
