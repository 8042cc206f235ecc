//! Generates the values that describe a test to the runtime. Their types are defined in the
//! runtime's `config/call_site.rs`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;

use crate::compilation::{Compilation, Remap};
use crate::expectation::{Expectation, PanickingCase, ShouldPanic};
use crate::function::Function;
use crate::options::{CopyMode, Options};

/// Returns the path to the runtime's `__private` module.
pub fn private(options: &Options) -> TokenStream {
    let runtime = options.runtime();
    quote!(#runtime::__private)
}

/// Generates a `CallSite`, which records where the test is defined and which options it has.
pub fn site(options: &Options, private: &TokenStream) -> TokenStream {
    let compilation = Compilation::current();
    let package_name = &compilation.package_name;
    let package_dir = compilation.package_dir.to_string_lossy();
    let work_dir = compilation.work_dir.to_string_lossy();
    let remaps = compilation.remaps.iter().map(|Remap { shown, real }| {
        let shown = shown.to_string_lossy();
        let real = real.to_string_lossy();
        quote!(#private::Remap { shown: #shown, real: #real })
    });
    let options = site_options(options, private);
    quote! {
        #private::CallSite {
            module_path: ::core::module_path!(),
            file: ::core::file!(),
            package_name: #package_name,
            package_dir: #package_dir,
            work_dir: #work_dir,
            remaps: &[#(#remaps),*],
            options: #options,
        }
    }
}

fn site_options(options: &Options, private: &TokenStream) -> TokenStream {
    // Most tests have no options, and a constant is the fastest to compile.
    if options.is_empty() {
        return quote!(#private::CallSiteOptions::NONE);
    }
    let copy = match options.copy {
        CopyMode::Never => quote!(Never),
        CopyMode::Fresh => quote!(Fresh),
        CopyMode::Once => quote!(Once),
    };
    let root = optional_string(options.root.as_ref());
    let golden = optional_string(options.golden.as_ref());
    let Options { is_flat, is_scoped, .. } = options;
    quote! {
        #private::CallSiteOptions {
            copy: #private::CopyMode::#copy,
            root: #root,
            golden: #golden,
            is_flat: #is_flat,
            is_scoped: #is_scoped,
        }
    }
}

fn optional_string(text: Option<&LitStr>) -> TokenStream {
    match text.map(LitStr::value) {
        Some(text) => quote!(::core::option::Option::Some(#text)),
        None => quote!(::core::option::Option::None),
    }
}

/// Generates a `TestFunction`, which records the function's name, call site and expected outcome.
pub fn test_function(
    function: &Function,
    options: &Options,
    expectation: &Expectation,
    private: &TokenStream,
) -> TokenStream {
    let name = function.plain_name();
    let site = site(options, private);
    let should_panic = match &expectation.should_panic {
        ShouldPanic::No => quote!(No),
        ShouldPanic::Yes { expected } => quote!(Yes { expected: #expected }),
        ShouldPanic::InCases(cases) => {
            let cases = cases.iter().map(|PanickingCase { number, expected }| {
                quote!(#private::PanickingCase { number: #number, expected: #expected })
            });
            quote!(InCases(&[#(#cases),*]))
        }
    };
    let is_checked_by_macro = expectation.is_checked_by_macro;
    quote! {
        #private::TestFunction {
            name: #name,
            site: #site,
            should_panic: #private::ShouldPanic::#should_panic,
            is_checked_by_macro: #is_checked_by_macro,
        }
    }
}
