//! The options between the attribute's parentheses.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::mistake::{Mistake, Result};
use crate::tokens::{self, flatten, group, is_punct, is_word, string};

#[derive(Clone, Copy, Default)]
pub enum CopyMode {
    #[default]
    Never,
    Fresh,
    Once,
}

/// The options that only mean something beside `each`.
pub const CASE_LISTS: [&str; 3] = ["exclude", "ignore", "xfail"];

#[derive(Default)]
pub struct Options {
    pub copy: CopyMode,
    pub is_scoped: bool,
    /// Empty if it is not given, as is `golden`.
    pub root: String,
    pub golden: String,
    pub cases: datadir_common::cases::Options,
    /// Where each string of `cases` stands.
    string_spans: Vec<(String, Span)>,
    krate: Option<TokenStream>,
    /// Each valid option's name and its tokens, as written.
    written: Vec<(Ident, TokenStream)>,
}

impl Options {
    /// The valid options and the first mistake, so that the item can be expanded all the same.
    pub fn parse(input: TokenStream) -> (Self, Option<Mistake>) {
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
            "`copy`, `root`, `golden`, `each`, `exclude`, `ignore`, `xfail` and `crate`";
        let [TokenTree::Ident(name), rest @ ..] = option else {
            let span = option.first().map_or_else(Span::call_site, TokenTree::span);
            return Err(Mistake::new(span, format!("expected an option: they are {KNOWN}")));
        };
        let value = || match rest {
            [] => Ok(rest),
            [equals, value @ ..] if is_punct(equals, '=') && !value.is_empty() => Ok(value),
            [other, ..] => {
                Err(Mistake::new(other.span(), format!("expected `,` or `= value` after `{name}`")))
            }
        };
        if self.span_of(&name.to_string()).is_some() {
            return Err(Mistake::new(name.span(), format!("`{name}` is given twice: remove one")));
        }
        match name.to_string().as_str() {
            "copy" => self.copy = copy_mode(value()?)?,
            "scoped" => self.is_scoped = nothing_more(rest).map(|()| true)?,
            "root" => self.root = text(name, value()?, "fixtures")?,
            "golden" => self.golden = text(name, value()?, "tests/expected")?,
            "each" => self.cases.each = self.texts(name, value()?, "tests/data/cases/*")?,
            "exclude" => self.cases.exclude = self.texts(name, value()?, "**/*.part")?,
            "ignore" => self.cases.ignore = self.texts(name, value()?, "huge/*")?,
            "xfail" => {
                self.cases.xfail = self.texts(name, value()?, "@tests/known-failures.txt")?
            }
            "crate" => self.krate = Some(crate_path(name, value()?)?),
            _ => {
                let message = format!("unknown option `{name}`: the options are {KNOWN}");
                return Err(Mistake::new(name.span(), message));
            }
        }
        self.written.push((name.clone(), tokens::stream(option)));
        Ok(())
    }

    /// One string, or a list of them.
    fn texts(&mut self, name: &Ident, value: &[TokenTree], example: &str) -> Result<Vec<String>> {
        let list = value.first().and_then(|first| group(first, Delimiter::Bracket));
        let items = list.map(|list| flatten(list.stream()));
        let items = match &items {
            Some(items) => nothing_more(&value[1..]).map(|()| tokens::split_commas(items))?,
            None => vec![value],
        };
        if items.is_empty() && name == "each" {
            return Err(Mistake::new(value[0].span(), "`each` needs at least one pattern"));
        }
        let mut texts = Vec::new();
        for item in items {
            let text = text(name, item, example)?;
            self.string_spans.push((text.clone(), item[0].span()));
            texts.push(text);
        }
        Ok(texts)
    }

    pub fn has_each(&self) -> bool {
        !self.cases.each.is_empty()
    }

    pub fn span_of_string(&self, text: &str) -> Span {
        self.string_spans
            .iter()
            .find(|(known, _)| known == text)
            .map_or_else(Span::call_site, |(_, span)| *span)
    }

    pub fn span_of(&self, option: &str) -> Option<Span> {
        let (name, _) = self.written.iter().find(|(name, _)| name == option)?;
        Some(name.span())
    }

    /// The path to `datadir-runtime`.
    pub fn runtime(&self) -> TokenStream {
        self.krate.clone().unwrap_or_else(|| quote!(::datadir_runtime))
    }

    /// The options for an item inside a module that has these: its own, and the rest from here. A test
    /// without `each` has no use for the module's lists.
    pub fn overridden_by(&self, own: TokenStream, is_test: bool) -> TokenStream {
        let (parsed, _) = Self::parse(own.clone());
        let takes_lists = !is_test || self.has_each() || parsed.has_each();
        let is_inherited = |name: &str| {
            parsed.span_of(name).is_none() && (takes_lists || !CASE_LISTS.contains(&name))
        };
        let inherited = self
            .written
            .iter()
            .filter(|(name, _)| is_inherited(&name.to_string()))
            .map(|(_, option)| option);
        quote!(#(#inherited,)* #own)
    }
}

fn copy_mode(value: &[TokenTree]) -> Result<CopyMode> {
    let Some((first, rest)) = value.split_first() else {
        return Ok(CopyMode::Fresh);
    };
    let mode = if is_word(first, "true") {
        CopyMode::Fresh
    } else if is_word(first, "false") {
        CopyMode::Never
    } else if string(first).is_some_and(|text| text == "once") {
        CopyMode::Once
    } else {
        let message = r#"write `copy`, `copy = "once"` or `copy = false`"#;
        return Err(Mistake::new(first.span(), message));
    };
    nothing_more(rest).map(|()| mode)
}

fn text(name: &Ident, value: &[TokenTree], example: &str) -> Result<String> {
    match value.first().and_then(string) {
        Some(text) if !text.is_empty() && !text.contains('\0') => {
            nothing_more(&value[1..]).map(|()| text)
        }
        _ => Err(Mistake::new(
            value.first().map_or(name.span(), TokenTree::span),
            format!(r#"`{name}` takes a path in quotes, as in `{name} = "{example}"`"#),
        )),
    }
}

fn nothing_more(rest: &[TokenTree]) -> Result<()> {
    match rest.first() {
        Some(extra) => Err(Mistake::new(extra.span(), "expected `,` between options")),
        None => Ok(()),
    }
}

fn crate_path(name: &Ident, value: &[TokenTree]) -> Result<TokenStream> {
    if tokens::is_path(value) {
        return Ok(tokens::stream(value));
    }
    Err(Mistake::new(
        value.first().map_or(name.span(), TokenTree::span),
        "`crate` takes a path without quotes, as in `crate = my_support::datadir_runtime`",
    ))
}
