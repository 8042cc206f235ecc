//! Rust source as a tree of tokens.
//!
//! Nothing is parsed beyond that, so the inside of a macro reads like any other code, and syntax
//! that is newer than this program does no harm.

pub use proc_macro2::Delimiter;
use proc_macro2::{LexError, TokenStream, TokenTree};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// An identifier or a keyword, without `r#`.
    Word(String),
    Punct(char),
    /// The value of a string of any kind, and its line.
    Text(String, usize),
    /// A number or a character.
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

/// Calls `visit` with the rest of its group from each token on, at any depth.
pub fn for_each_suffix<'t>(tokens: &'t [Token], visit: &mut impl FnMut(&'t [Token])) {
    for (index, token) in tokens.iter().enumerate() {
        visit(&tokens[index..]);
        if let Token::Group(_, inside) = token {
            for_each_suffix(inside, visit);
        }
    }
}

/// Every word, at any depth.
pub fn words(tokens: &[Token]) -> Vec<&str> {
    let mut words = Vec::new();
    for_each_suffix(tokens, &mut |tail| words.extend(tail[0].word()));
    words
}

/// Every string, at any depth.
pub fn texts(tokens: &[Token]) -> Vec<String> {
    let mut texts = Vec::new();
    for_each_suffix(tokens, &mut |tail| {
        if let Token::Text(text, _) = &tail[0] {
            texts.push(text.clone());
        }
    });
    texts
}
