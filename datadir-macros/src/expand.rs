//! What the attribute turns a function into.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Error;

use crate::attr::Expect;
use crate::function::Function;
use crate::options::Options;
use crate::param::Param;
use crate::tokens::{flatten, is_word};
use crate::{each, module, site};

/// Hygiene does not hide a variable from the user's constants, so ours also have unlikely names.
const INVOCATION: &str = "__datadir_invocation";

pub fn attribute(options: TokenStream, item: TokenStream) -> TokenStream {
    let (options, mistake) = Options::parse(options);
    let trees = flatten(item.clone());
    let (output, mistake) = if let Some(function) = Function::parse(&trees) {
        expand_function(&function, &options, mistake)
    } else if let Some(module) = module::expand(&trees, &options) {
        (module, mistake)
    } else {
        let message = "`#[datadir]` goes on a test function, or on an inline `mod name { ... }`";
        (item, Some(Error::new(Span::call_site(), message)))
    };
    let error = mistake.map(Error::into_compile_error);
    quote!(#error #output)
}

fn expand_function(
    function: &Function,
    options: &Options,
    mistake: Option<Error>,
) -> (TokenStream, Option<Error>) {
    let mistake = match (mistake.or_else(|| find_mistake(function, options)), &options.each) {
        (None, Some(pattern)) => match each::expand(function, options, pattern) {
            Ok(tests) => return (tests, None),
            Err(error) => Some(error),
        },
        (mistake, _) => mistake,
    };
    (single(function, options, mistake.is_some()), mistake)
}

fn find_mistake(function: &Function, options: &Options) -> Option<Error> {
    let mut macros = function.attrs.iter().filter(|attr| attr.could_make_test());
    let Some(first) = macros.next() else {
        let message = "`#[datadir]` needs a test attribute below it: write `#[datadir]`, then \
                       `#[test]`. In a helper, take a `&DataDir` or call `data_dir!()`";
        return Some(Error::new(Span::call_site(), message));
    };
    if let Some(again) = function.attrs.iter().find(|attr| attr.name == "datadir") {
        let message = "`#[datadir]` is given twice: put all the options in one";
        return Some(Error::new(again.span(), message));
    }
    if function.body.stream().into_iter().any(|tree| is_word(&tree, INVOCATION)) {
        let message = "`#[datadir]` is given twice: a module's attribute knows a function's own only \
                       by that name, so do not rename it";
        return Some(Error::new(Span::call_site(), message));
    }
    if let Some(error) = function.params.iter().find_map(Param::mistake) {
        return Some(error);
    }
    let mut left = function.params.iter().filter(|param| !param.is_fixture(options.each.is_some()));
    if options.each.is_some() {
        let message = "with `each`, nothing can supply this parameter: use `DataDir`, `Case`, \
                       `TmpPath`, `TmpFactory`, or `#[inject]` on a `Fixture`";
        return Some(Error::new(left.next()?.span(), message));
    }
    let no_one_else = first.is("test") && macros.next().is_none();
    let case = left.find_map(|param| param.unclaimed_type().filter(|ty| is_word(ty, "Case")));
    let message = r#"`Case` needs a pattern, as in `#[datadir(each = "tests/data/cases/*")]`"#;
    case.filter(|_| no_one_else).map(|case| Error::new(case.span(), message))
}

/// One test. After a mistake it is still emitted, for editors, in a form that adds no second error.
fn single(function: &Function, options: &Options, after_mistake: bool) -> TokenStream {
    let Function { head, tail, .. } = function;
    let runtime = options.runtime();
    let is_ours = |param: &&Param| param.is_fixture(after_mistake);
    let fixtures: Vec<&Param> = function.params.iter().filter(is_ours).collect();
    let kept: Vec<&Param> = function.params.iter().filter(|param| !is_ours(param)).collect();
    let is_inert = after_mistake && options.each.is_some() && !kept.is_empty();
    let attrs = (function.attrs.iter())
        .filter(|attr| attr.name != "datadir" && (!is_inert || attr.describes_code()));
    let allow = after_mistake.then(|| quote!(#[allow(dead_code)]));

    let test = invocation();
    let site = site::describe(options);
    let name = function.plain_name();
    let expect = expectation(function, &runtime);
    let start = quote!(let #test = #runtime::__private::Invocation::start(#site, #name, #expect););
    let body = body(function, &fixtures, &runtime, &start);
    quote!(#allow #(#attrs)* #(#head)* (#(#kept),*) #(#tail)* #body)
}

/// The variable that holds the running test.
pub fn invocation() -> Ident {
    Ident::new(INVOCATION, Span::mixed_site())
}

pub fn expectation(function: &Function, runtime: &TokenStream) -> TokenStream {
    let variant = match Expect::of(&function.attrs) {
        Expect::Return => quote!(Return),
        Expect::Panic => quote!(Panic),
        Expect::PanicWith(message) => quote!(PanicWith(#message)),
        Expect::Unknown => quote!(Unknown),
    };
    quote!(#runtime::__private::Expect::#variant)
}

/// The function's new block: `start`, then the fixtures and the user's code, judged as they end.
pub fn body(
    function: &Function,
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
    let reads_message = matches!(Expect::of(&function.attrs), Expect::PanicWith(_));
    if returns.is_none() && !reads_message && !function.is_async {
        // The invocation's own `Drop` can judge this, which is the quickest to compile.
        return quote!({ #inner_attrs #start #code });
    }
    let value = Ident::new("__datadir_value", Span::mixed_site());
    let judge = quote!(|#value| #runtime::__private::Judge(#value).passed());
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
