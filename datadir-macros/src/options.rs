//! Parses the options of `#[datadir(...)]` and of function-like macros such as `data_dir!`.
//!
//! To add an option, follow these steps. `root` is a short example to copy.
//!
//! 1. In this file, add a field to `Options`, an arm to `Options::set`, and the option's name to
//!    `Caller::option_names`. Then update the expected errors in `tests/ui` that list the options.
//!    Tests inherit the option from their module automatically.
//! 2. If the option is not valid everywhere, add a check to `valid.rs` and a test to `tests/ui`.
//! 3. In the runtime, add a field to `CallSiteOptions` in `config/call_site.rs`, and one to
//!    `TestConfig` in `config/mod.rs`, which is where a running test reads it. Set the new field
//!    of `CallSiteOptions` in this crate's `describe.rs`.
//! 4. `data_dir!` accepts the option too, so add it to that macro's documentation. `tmp_path!`
//!    accepts only the options that it has a macro rule for.
//! 5. If the option changes where files are looked up, also handle it in
//!    `cargo-datadir/src/source/options.rs`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Expr, ExprLit, Lit, LitStr, Path, Result, Token};

use crate::fragments;

/// The kind of macro that the options are passed to.
#[derive(Clone, Copy, Default)]
enum Caller {
    #[default]
    Attribute,
    /// A function-like macro such as `data_dir!`.
    Macro,
}

impl Caller {
    /// Returns the names of the accepted options, for use in an error message.
    fn option_names(self) -> &'static str {
        match self {
            Self::Attribute => {
                "`copy`, `root`, `golden`, `flat`, `each`, `exclude`, `ignore`, `xfail`, \
                 `optional` and `crate`"
            }
            Self::Macro => "`copy`, `root`, `golden`, `flat` and `scoped`",
        }
    }
}

/// The options that can only be used together with `each`.
pub const REQUIRE_EACH: [&str; 4] = ["exclude", "ignore", "xfail", "optional"];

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
    /// The options as written, which provide spans for errors and are passed on to a module's
    /// items.
    written: Vec<RawOption>,
}

/// An option as it appears in the source code, either `name` or `name = value`.
struct RawOption {
    name: Ident,
    value: Option<Expr>,
    /// The span to use for an error about the value.
    value_span: Span,
}

impl Options {
    /// Parses the attribute's options. If there is an error, returns it along with the options that
    /// precede it, so that the item can still be expanded.
    pub fn parse(tokens: TokenStream) -> (Self, Option<Error>) {
        Self::parse_for(Caller::Attribute, tokens)
    }

    /// Parses the options of a macro such as `data_dir!`. Errors are handled as in [`Self::parse`].
    pub fn parse_for_macro(tokens: TokenStream) -> (Self, Option<Error>) {
        Self::parse_for(Caller::Macro, tokens)
    }

    fn parse_for(caller: Caller, tokens: TokenStream) -> (Self, Option<Error>) {
        let mut options = Self { caller, ..Self::default() };
        let parser = |input: ParseStream| options.parse_all(input);
        let error = parser.parse2(fragments::protect(tokens)).err();
        (options, error)
    }

    fn parse_all(&mut self, input: ParseStream) -> Result<()> {
        while !input.is_empty() {
            if !input.peek(Ident::peek_any) {
                let known = self.caller.option_names();
                return Err(
                    input.error(format!("expected an option name\nhelp: the options are {known}"))
                );
            }
            let option = RawOption::parse(input)?;
            let name = &option.name;
            if self.span_of(&name.to_string()).is_some() {
                return Err(Error::new(
                    name.span(),
                    format!("the `{name}` option is set more than once\nhelp: remove one of them"),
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

    fn set(&mut self, option: &RawOption) -> Result<()> {
        match option.name.to_string().as_str() {
            "copy" => self.copy = option.copy_mode()?,
            "scoped" => self.is_scoped = option.flag()?,
            "root" => self.root = Some(option.string("fixtures")?),
            "golden" => self.golden = Some(option.string("tests/expected")?),
            "flat" => self.is_flat = option.flag()?,
            "each" => {
                self.each = option.strings("tests/data/cases/*")?;
                if self.each.is_empty() {
                    return Err(option.error(
                        "the list of patterns for `each` is empty\nhelp: add at least one pattern",
                    ));
                }
            }
            "exclude" => self.exclude = option.strings("**/*.part")?,
            "ignore" => self.ignore = option.strings("huge/*")?,
            "xfail" => self.xfail = option.strings("@tests/known-failures.txt")?,
            "optional" => self.is_optional = option.flag()?,
            "crate" => self.krate = Some(option.crate_path()?),
            unknown => {
                let known = self.caller.option_names();
                let message = format!("unknown option `{unknown}`\nhelp: the options are {known}");
                return Err(Error::new(option.name.span(), message));
            }
        }
        Ok(())
    }

    /// Returns `true` if no option is set, except perhaps `crate`, which the runtime does not need.
    pub fn is_empty(&self) -> bool {
        self.written.iter().all(|option| option.name == "crate")
    }

    pub fn has_each(&self) -> bool {
        !self.each.is_empty()
    }

    /// Returns the span of the option's name, or `None` if the option is not set.
    pub fn span_of(&self, name: &str) -> Option<Span> {
        let option = self.written.iter().find(|option| option.name == name)?;
        Some(option.name.span())
    }

    /// Returns the path to the `datadir-runtime` crate.
    pub fn runtime(&self) -> TokenStream {
        match &self.krate {
            Some(path) => path.to_token_stream(),
            None => quote!(::datadir_runtime),
        }
    }

    /// Returns the options for a module nested in a module that has these options. The nested
    /// module's `own` options take precedence, and it inherits the rest.
    pub fn for_inner_module(&self, own: &TokenStream) -> TokenStream {
        self.merge_with(own, &[])
    }

    /// Returns the options for a test in a module that has these options. The test's `own` options
    /// take precedence, and it inherits the rest. However, a test with `each` does not inherit
    /// `flat`, and a test without `each` does not inherit the options in [`REQUIRE_EACH`].
    pub fn for_test(&self, own: &TokenStream) -> TokenStream {
        let (parsed, _) = Self::parse(own.clone());
        let has_each = self.has_each() || parsed.has_each();
        self.merge_with(own, if has_each { &["flat"] } else { &REQUIRE_EACH })
    }

    fn merge_with(&self, own: &TokenStream, not_inherited: &[&str]) -> TokenStream {
        let (parsed, _) = Self::parse(own.clone());
        let inherited = self.written.iter().filter(|option| {
            let name = option.name.to_string();
            parsed.span_of(&name).is_none() && !not_inherited.contains(&name.as_str())
        });
        quote!(#(#inherited,)* #own)
    }
}

impl RawOption {
    fn parse(input: ParseStream) -> Result<Self> {
        let name = Ident::parse_any(input)?;
        if input.is_empty() || input.peek(Token![,]) {
            return Ok(Self { value: None, value_span: name.span(), name });
        }
        if input.parse::<Option<Token![=]>>()?.is_none() {
            return Err(input.error(format!("expected `,` or `= value` after `{name}`")));
        }
        let value_span = input.span();
        // If the value is not an expression, such as a glob without quotes, discard syn's error.
        // `Options::set` then reports a more helpful one.
        let value = input.parse().unwrap_or(Expr::Verbatim(TokenStream::new()));
        Ok(Self { name, value: Some(value), value_span })
    }

    fn error(&self, message: &str) -> Error {
        Error::new(self.value_span, message)
    }

    fn flag(&self) -> Result<bool> {
        let name = &self.name;
        match &self.value {
            None => Ok(true),
            Some(Expr::Lit(ExprLit { lit: Lit::Bool(on), .. })) => Ok(on.value),
            Some(_) => Err(self.error(&format!(
                "invalid value for `{name}`\nhelp: write `{name}` or `{name} = false`"
            ))),
        }
    }

    fn copy_mode(&self) -> Result<CopyMode> {
        let text = self.value.as_ref().and_then(string).map(LitStr::value);
        match (self.flag(), text.as_deref()) {
            (Ok(true), _) => Ok(CopyMode::Fresh),
            (Ok(false), _) => Ok(CopyMode::Never),
            (_, Some("once")) => Ok(CopyMode::Once),
            _ => Err(self.error(
                "invalid value for `copy`\nhelp: write `copy`, `copy = \"once\"` or `copy = false`",
            )),
        }
    }

    /// Returns the value, which must be a path in quotes. `example` is shown in the error message.
    fn string(&self, example: &str) -> Result<LitStr> {
        let text = self.value.as_ref().and_then(path_string);
        text.ok_or_else(|| self.error(&self.expected_string_message(example)))
    }

    /// Returns the value, which may be a single string or a list of strings.
    fn strings(&self, example: &str) -> Result<Vec<LitStr>> {
        let Some(Expr::Array(list)) = &self.value else { return Ok(vec![self.string(example)?]) };
        let mut strings = Vec::new();
        for item in &list.elems {
            let error = || Error::new_spanned(item, self.expected_string_message(example));
            strings.push(path_string(item).ok_or_else(error)?);
        }
        Ok(strings)
    }

    fn expected_string_message(&self, example: &str) -> String {
        let name = &self.name;
        format!(
            "expected a non-empty path in quotes for `{name}`\nhelp: for example, write `{name} = \"{example}\"`"
        )
    }

    fn crate_path(&self) -> Result<Path> {
        match &self.value {
            Some(Expr::Path(path)) => Ok(path.path.clone()),
            _ => Err(self.error(
                "expected a Rust path without quotes for `crate`\n\
                 help: for example, write `crate = my_support::datadir_runtime`",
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

/// Returns the value if it is a string literal that could be a path: not empty, and without NUL.
fn path_string(value: &Expr) -> Option<LitStr> {
    let literal = string(value)?;
    let text = literal.value();
    (!text.is_empty() && !text.contains('\0')).then(|| literal.clone())
}

impl ToTokens for RawOption {
    fn to_tokens(&self, output: &mut TokenStream) {
        self.name.to_tokens(output);
        if let Some(value) = &self.value {
            output.extend(quote!(= #value));
        }
    }
}
