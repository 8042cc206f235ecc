//! The `#[datadir]` attribute. Depend on `datadir-runtime`, which re-exports and documents it.

mod attr;
mod each;
mod expand;
mod function;
mod module;
mod names;
mod options;
mod param;
mod site;
mod tokens;

use proc_macro::TokenStream;

#[allow(missing_docs, reason = "documented on the re-export")]
#[proc_macro_attribute]
pub fn datadir(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::attribute(options.into(), item.into()).into()
}

/// The call site's description, for `data_dir!` and its siblings.
#[doc(hidden)]
#[proc_macro]
pub fn site(options: TokenStream) -> TokenStream {
    site::standalone(options.into()).into()
}
