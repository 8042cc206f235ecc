//! Converts Rust source code to a tree of tokens.
//!
//! The code is not parsed any further. As a result, macro bodies can be read like any other code,
//! and syntax newer than this command causes no errors.

pub use proc_macro2::Delimiter;
use proc_macro2::{LexError, TokenStream, TokenTree};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// An identifier or a keyword, without `r#`.
    Word(String),
    Punct(char),
    /// The value of any kind of string literal, and its line number.
    Text(String, usize),
    /// A numeric or character literal.
    Scalar,
    Group(Delimiter, Vec<Token>),
}

impl Token {
    pub fn word(&self) -> Option<&str> {
        match self {
            Self::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn is(&self, word: &str) -> bool {
        self.word() == Some(word)
    }
}

pub fn lex(source: &str) -> Result<Vec<Token>, LexError> {
    let has_shebang = source.starts_with("#!") && !source[2..].trim_start().starts_with('[');
    let start = if has_shebang { source.find('\n').unwrap_or(source.len()) } else { 0 };
    Ok(convert(source[start..].parse()?))
}

fn convert(stream: TokenStream) -> Vec<Token> {
    let convert_tree = |tree| match tree {
        TokenTree::Ident(ident) => Token::Word(ident.to_string().trim_start_matches("r#").into()),
        TokenTree::Punct(punct) => Token::Punct(punct.as_char()),
        TokenTree::Group(group) => Token::Group(group.delimiter(), convert(group.stream())),
        TokenTree::Literal(literal) => {
            let line = literal.span().start().line;
            match syn::Lit::new(literal) {
                syn::Lit::Str(text) => Token::Text(text.value(), line),
                syn::Lit::ByteStr(text) => {
                    Token::Text(String::from_utf8_lossy(&text.value()).into(), line)
                }
                syn::Lit::CStr(text) => Token::Text(text.value().to_string_lossy().into(), line),
                _ => Token::Scalar,
            }
        }
    };
    stream.into_iter().map(convert_tree).collect()
}

pub fn split_commas(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.split(|token| *token == Token::Punct(',')).filter(|part| !part.is_empty())
}

/// Calls `visit` for every token at any depth, passing that token and the rest of its group.
pub fn for_each_suffix<'t>(tokens: &'t [Token], visit: &mut impl FnMut(&'t [Token])) {
    for (index, token) in tokens.iter().enumerate() {
        visit(&tokens[index..]);
        if let Token::Group(_, inside) = token {
            for_each_suffix(inside, visit);
        }
    }
}

/// Returns every identifier and keyword in `tokens`, at any depth.
pub fn words(tokens: &[Token]) -> Vec<&str> {
    let mut words = Vec::new();
    for_each_suffix(tokens, &mut |tail| words.extend(tail[0].word()));
    words
}

/// Returns the value of every string literal in `tokens`, at any depth.
pub fn texts(tokens: &[Token]) -> Vec<String> {
    let mut texts = Vec::new();
    for_each_suffix(tokens, &mut |tail| {
        if let Token::Text(text, _) = &tail[0] {
            texts.push(text.clone());
        }
    });
    texts
}
