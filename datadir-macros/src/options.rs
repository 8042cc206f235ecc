//! The options between the attribute's parentheses.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Error, LitStr, Result};

use crate::tokens::{self, flatten, is_punct, is_word};

#[derive(Clone, Copy, Default)]
pub enum CopyMode {
    #[default]
    Never,
    Fresh,
    Once,
}

#[derive(Default)]
pub struct Options {
    pub copy: CopyMode,
    pub root: Option<LitStr>,
    pub each: Option<LitStr>,
    krate: Option<TokenStream>,
    /// Each valid option's name and its tokens, as written.
    written: Vec<(Ident, TokenStream)>,
}

impl Options {
    /// The valid options and the first mistake, so that the item can be expanded all the same.
    pub fn parse(input: TokenStream) -> (Self, Option<Error>) {
        let mut options = Self::default();
        let mut mistake = None;
        for option in tokens::split_commas(&flatten(input)) {
            if let Err(error) = options.add(option) {
                mistake.get_or_insert(error);
            }
        }
        (options, mistake)
    }

    fn add(&mut self, option: &[TokenTree]) -> Result<()> {
        const KNOWN: &str =
            r#"`copy`, `copy = "once"`, `root = "folder"`, `each = "glob"` and `crate = path`"#;
        let [TokenTree::Ident(name), rest @ ..] = option else {
            let span = option.first().map_or_else(Span::call_site, TokenTree::span);
            return Err(Error::new(span, format!("expected an option: they are {KNOWN}")));
        };
        let value = || match rest {
            [] => Ok(rest),
            [equals, value @ ..] if is_punct(equals, '=') && !value.is_empty() => Ok(value),
            [other, ..] => {
                Err(Error::new(other.span(), format!("expected `,` or `= value` after `{name}`")))
            }
        };
        if self.span_of(&name.to_string()).is_some() {
            return Err(Error::new(name.span(), format!("`{name}` is given twice: remove one")));
        }
        match name.to_string().as_str() {
            "copy" => self.copy = copy_mode(value()?)?,
            "root" => self.root = Some(text(name, value()?, "fixtures")?),
            "each" => self.each = Some(text(name, value()?, "tests/data/cases/*")?),
            "crate" => self.krate = Some(crate_path(name, value()?)?),
            _ => {
                let message = format!("unknown option `{name}`: the options are {KNOWN}");
                return Err(Error::new(name.span(), message));
            }
        }
        self.written.push((name.clone(), tokens::stream(option)));
        Ok(())
    }

    pub fn span_of(&self, option: &str) -> Option<Span> {
        let (name, _) = self.written.iter().find(|(name, _)| name == option)?;
        Some(name.span())
    }

    /// The path to `datadir-runtime`.
    pub fn runtime(&self) -> TokenStream {
        self.krate.clone().unwrap_or_else(|| quote!(::datadir_runtime))
    }

    /// The options for an item inside a module that has these: its own, and the rest from here.
    pub fn overridden_by(&self, own: TokenStream) -> TokenStream {
        let (parsed, _) = Self::parse(own.clone());
        let inherited = (self.written.iter())
            .filter(|(name, _)| parsed.span_of(&name.to_string()).is_none())
            .map(|(_, option)| option);
        quote!(#(#inherited,)* #own)
    }
}

fn string(tree: &TokenTree) -> Option<LitStr> {
    syn::parse2(tree.clone().into()).ok()
}

fn copy_mode(value: &[TokenTree]) -> Result<CopyMode> {
    let Some((first, rest)) = value.split_first() else {
        return Ok(CopyMode::Fresh);
    };
    let mode = if is_word(first, "true") {
        CopyMode::Fresh
    } else if is_word(first, "false") {
        CopyMode::Never
    } else if string(first).is_some_and(|text| text.value() == "once") {
        CopyMode::Once
    } else {
        let message = r#"write `copy`, `copy = "once"` or `copy = false`"#;
        return Err(Error::new(first.span(), message));
    };
    nothing_more(rest).map(|()| mode)
}

fn text(name: &Ident, value: &[TokenTree], example: &str) -> Result<LitStr> {
    match value.first().and_then(string) {
        Some(text) if !text.value().is_empty() => nothing_more(&value[1..]).map(|()| text),
        _ => Err(Error::new(
            value.first().map_or(name.span(), TokenTree::span),
            format!(r#"`{name}` takes a path in quotes, as in `{name} = "{example}"`"#),
        )),
    }
}

fn nothing_more(rest: &[TokenTree]) -> Result<()> {
    match rest.first() {
        Some(extra) => Err(Error::new(extra.span(), "expected `,` between options")),
        None => Ok(()),
    }
}

fn crate_path(name: &Ident, value: &[TokenTree]) -> Result<TokenStream> {
    if tokens::is_path(value) {
        return Ok(tokens::stream(value));
    }
    Err(Error::new(
        value.first().map_or(name.span(), TokenTree::span),
        "`crate` takes a path without quotes, as in `crate = my_support::datadir_runtime`",
    ))
}
