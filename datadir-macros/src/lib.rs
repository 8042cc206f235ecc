//! The `#[datadir]` attribute. Depend on `datadir-runtime`, which re-exports and documents it.

// From the bottom up: each module uses only those before it.
mod mistake;
mod tokens;

mod attr;
mod options;
mod param;

mod compilation;
mod expectation;
mod function;
mod names;

mod body;
mod valid;

mod each;
mod module;

mod expand;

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

/// The description of the call site, for `data_dir!` and its siblings.
#[doc(hidden)]
#[proc_macro]
pub fn describe(options: TokenStream) -> TokenStream {
    expand::standalone(options.into()).into()
}
