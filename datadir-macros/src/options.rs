//! The options between the attribute's parentheses.
//!
//! A new option takes these steps, and `root` is a short model:
//!
//! 1. Here: a field, an arm in `Options::set`, and its name in `Caller::known`, which three files in
//!    `tests/ui` quote. A module hands it down by itself.
//! 2. In `valid.rs`: any rule on where it may stand, with a file in `tests/ui`.
//! 3. In the runtime: a field of `SiteOptions` in `declaration/written.rs`, and one of `Declaration` in
//!    `declaration/mod.rs`, from which a `Test` reads it. `describe.rs`, here, fills in the first.
//! 4. `data_dir!` takes it too, so list it there, in the runtime's `macros.rs`. `tmp_path!` takes only
//!    the options that it has a rule for.
//! 5. If it changes where files are looked for, `cargo-datadir/src/source/options.rs` must know it too.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Expr, ExprLit, Lit, LitStr, Path, Result, Token};

use crate::fragments;

/// What the options are given to.
#[derive(Clone, Copy, Default)]
enum Caller {
    #[default]
    Attribute,
    /// `data_dir!` or one of its siblings.
    Macro,
}

impl Caller {
    /// Its options, for a message.
    fn known(self) -> &'static str {
        match self {
            Self::Attribute => {
                "`copy`, `root`, `golden`, `flat`, `each`, `exclude`, `ignore`, `xfail`, \
                 `optional` and `crate`"
            }
            Self::Macro => "`copy`, `root`, `golden`, `flat` and `scoped`",
        }
    }
}

/// The options that only mean something beside `each`.
pub const NEED_EACH: [&str; 4] = ["exclude", "ignore", "xfail", "optional"];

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
    pub is_scoped: bool,
    pub root: Option<LitStr>,
    pub golden: Option<LitStr>,
    pub is_flat: bool,
    pub each: Vec<LitStr>,
    pub exclude: Vec<LitStr>,
    pub ignore: Vec<LitStr>,
    pub xfail: Vec<LitStr>,
    pub is_optional: bool,
    krate: Option<Path>,
    caller: Caller,
    /// For the places of errors, and for a module to hand down.
    written: Vec<Written>,
}

/// `name`, or `name = value`.
struct Written {
    name: Ident,
    value: Option<Expr>,
    /// Where an error about the value goes.
    value_span: Span,
}

impl Options {
    /// The options before the first error, and that error, so that the item can be expanded all the same.
    pub fn parse(tokens: TokenStream) -> (Self, Option<Error>) {
        Self::parse_for(Caller::Attribute, tokens)
    }

    /// The same for `data_dir!` and its siblings.
    pub fn parse_for_macro(tokens: TokenStream) -> (Self, Option<Error>) {
        Self::parse_for(Caller::Macro, tokens)
    }

    fn parse_for(caller: Caller, tokens: TokenStream) -> (Self, Option<Error>) {
        let mut options = Self { caller, ..Self::default() };
        let parser = |input: ParseStream| options.add_all(input);
        let error = parser.parse2(fragments::protect(tokens)).err();
        (options, error)
    }

    fn add_all(&mut self, input: ParseStream) -> Result<()> {
        while !input.is_empty() {
            if !input.peek(Ident::peek_any) {
                let known = self.caller.known();
                return Err(input.error(format!("expected an option: they are {known}")));
            }
            let option = Written::parse(input)?;
            let name = &option.name;
            if self.span_of(&name.to_string()).is_some() {
                return Err(Error::new(
                    name.span(),
                    format!("`{name}` is given twice: remove one"),
                ));
            }
            self.set(&option)?;
            self.written.push(option);
            if !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
                return Err(input.error("expected `,` between options"));
            }
        }
        Ok(())
    }

    fn set(&mut self, option: &Written) -> Result<()> {
        match option.name.to_string().as_str() {
            "copy" => self.copy = option.copy_mode()?,
            "scoped" => self.is_scoped = option.switch()?,
            "root" => self.root = Some(option.text("fixtures")?),
            "golden" => self.golden = Some(option.text("tests/expected")?),
            "flat" => self.is_flat = option.switch()?,
            "each" => {
                self.each = option.texts("tests/data/cases/*")?;
                if self.each.is_empty() {
                    return Err(option.error("`each` needs at least one pattern"));
                }
            }
            "exclude" => self.exclude = option.texts("**/*.part")?,
            "ignore" => self.ignore = option.texts("huge/*")?,
            "xfail" => self.xfail = option.texts("@tests/known-failures.txt")?,
            "optional" => self.is_optional = option.switch()?,
            "crate" => self.krate = Some(option.crate_path()?),
            unknown => {
                let known = self.caller.known();
                let message = format!("unknown option `{unknown}`: the options are {known}");
                return Err(Error::new(option.name.span(), message));
            }
        }
        Ok(())
    }

    /// Whether there is none that the runtime needs to know.
    pub fn is_empty(&self) -> bool {
        self.written.iter().all(|option| option.name == "crate")
    }

    pub fn has_each(&self) -> bool {
        !self.each.is_empty()
    }

    /// Where the option's name stands, if it is given.
    pub fn span_of(&self, name: &str) -> Option<Span> {
        let option = self.written.iter().find(|option| option.name == name)?;
        Some(option.name.span())
    }

    /// The path to `datadir-runtime`.
    pub fn runtime(&self) -> TokenStream {
        match &self.krate {
            Some(path) => path.to_token_stream(),
            None => quote!(::datadir_runtime),
        }
    }

    /// The options for a module inside a module that has these: its `own`, and the rest from here.
    pub fn for_inner_module(&self, own: &TokenStream) -> TokenStream {
        self.handed_down(own, &[])
    }

    /// The same for a test, which does not inherit what it has no use for.
    pub fn for_test(&self, own: &TokenStream) -> TokenStream {
        let (parsed, _) = Self::parse(own.clone());
        let has_each = self.has_each() || parsed.has_each();
        self.handed_down(own, if has_each { &["flat"] } else { &NEED_EACH })
    }

    fn handed_down(&self, own: &TokenStream, left_out: &[&str]) -> TokenStream {
        let (parsed, _) = Self::parse(own.clone());
        let inherited = self.written.iter().filter(|option| {
            let name = option.name.to_string();
            parsed.span_of(&name).is_none() && !left_out.contains(&name.as_str())
        });
        quote!(#(#inherited,)* #own)
    }
}

impl Written {
    fn parse(input: ParseStream) -> Result<Self> {
        let name = Ident::parse_any(input)?;
        if input.is_empty() || input.peek(Token![,]) {
            return Ok(Self { value: None, value_span: name.span(), name });
        }
        if input.parse::<Option<Token![=]>>()?.is_none() {
            return Err(input.error(format!("expected `,` or `= value` after `{name}`")));
        }
        let value_span = input.span();
        // For what is no expression, such as a glob without quotes, the option's own error says more.
        let value = input.parse().unwrap_or(Expr::Verbatim(TokenStream::new()));
        Ok(Self { name, value: Some(value), value_span })
    }

    fn error(&self, message: &str) -> Error {
        Error::new(self.value_span, message)
    }

    fn switch(&self) -> Result<bool> {
        let name = &self.name;
        match &self.value {
            None => Ok(true),
            Some(Expr::Lit(ExprLit { lit: Lit::Bool(on), .. })) => Ok(on.value),
            Some(_) => Err(self.error(&format!("write `{name}` or `{name} = false`"))),
        }
    }

    fn copy_mode(&self) -> Result<CopyMode> {
        let text = self.value.as_ref().and_then(string).map(LitStr::value);
        match (self.switch(), text.as_deref()) {
            (Ok(true), _) => Ok(CopyMode::Fresh),
            (Ok(false), _) => Ok(CopyMode::Never),
            (_, Some("once")) => Ok(CopyMode::Once),
            _ => Err(self.error(r#"write `copy`, `copy = "once"` or `copy = false`"#)),
        }
    }

    fn text(&self, example: &str) -> Result<LitStr> {
        let text = self.value.as_ref().and_then(path_string);
        text.ok_or_else(|| self.error(&self.needs_quotes(example)))
    }

    /// One string, or a list of them.
    fn texts(&self, example: &str) -> Result<Vec<LitStr>> {
        let Some(Expr::Array(list)) = &self.value else { return Ok(vec![self.text(example)?]) };
        let mut texts = Vec::new();
        for item in &list.elems {
            let error = || Error::new_spanned(item, self.needs_quotes(example));
            texts.push(path_string(item).ok_or_else(error)?);
        }
        Ok(texts)
    }

    fn needs_quotes(&self, example: &str) -> String {
        let name = &self.name;
        format!(r#"`{name}` takes a path in quotes, as in `{name} = "{example}"`"#)
    }

    fn crate_path(&self) -> Result<Path> {
        match &self.value {
            Some(Expr::Path(path)) => Ok(path.path.clone()),
            _ => Err(self.error(
                "`crate` takes a path without quotes, as in `crate = my_support::datadir_runtime`",
            )),
        }
    }
}

pub fn string(value: &Expr) -> Option<&LitStr> {
    match value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text),
        _ => None,
    }
}

/// A string that can be a path.
fn path_string(value: &Expr) -> Option<LitStr> {
    let literal = string(value)?;
    let text = literal.value();
    (!text.is_empty() && !text.contains('\0')).then(|| literal.clone())
}

impl ToTokens for Written {
    fn to_tokens(&self, output: &mut TokenStream) {
        self.name.to_tokens(output);
        if let Some(value) = &self.value {
            output.extend(quote!(= #value));
        }
    }
}
