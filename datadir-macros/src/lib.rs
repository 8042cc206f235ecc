//! The `#[datadir]` attribute. Depend on `datadir-runtime`, which re-exports and documents it.

// Parsing
mod attr;
mod fragments;
mod function;
mod options;
mod param;

// Validation
mod valid;

// Code generation
mod body;
mod compilation;
mod describe;
mod each;
mod expand;
mod expectation;
mod module;

use proc_macro::TokenStream;

#[allow(missing_docs, reason = "documented on the re-export")]
#[proc_macro_attribute]
pub fn datadir(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::attribute(options.into(), item.into()).into()
}

/// Applies a module's options to an item after the compiler has resolved the item's `cfg_attr`.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn inherit(options: TokenStream, item: TokenStream) -> TokenStream {
    module::inherit(options.into(), item.into()).into()
}

/// Expands to a reference to a `CallSite`. Function-like macros such as `data_dir!` use it.
#[doc(hidden)]
#[proc_macro]
pub fn site(options: TokenStream) -> TokenStream {
    expand::site(options.into()).into()
}
