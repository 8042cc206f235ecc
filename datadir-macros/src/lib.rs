//! The `#[datadir]` attribute. Depend on `datadir-runtime`, which re-exports and documents it.

// Parse.
mod attr;
mod fragments;
mod function;
mod options;
mod param;

// Validate.
mod valid;

// Expand.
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

/// Hands a module's options to an item, once the compiler has resolved the item's `cfg_attr`.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn inherit(options: TokenStream, item: TokenStream) -> TokenStream {
    module::inherit(options.into(), item.into()).into()
}

/// The `Site` of the call, for `data_dir!` and its siblings.
#[doc(hidden)]
#[proc_macro]
pub fn site(options: TokenStream) -> TokenStream {
    expand::site(options.into()).into()
}
