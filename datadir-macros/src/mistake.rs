//! An error in the user's code.

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote_spanned;

pub type Result<T> = std::result::Result<T, Mistake>;

pub struct Mistake {
    span: Span,
    message: String,
}

impl Mistake {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    pub fn into_compile_error(self) -> TokenStream {
        let mut message = Literal::string(&self.message);
        message.set_span(self.span);
        quote_spanned!(self.span=> ::core::compile_error! { #message })
    }
}
