//! A function, parsed as far as its signature. The body stays tokens.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use crate::attr::{self, Attr};
use crate::param::Param;
use crate::tokens::{self, find_outside_angles, flatten, group, is_punct, is_word};

pub struct Function {
    pub attrs: Vec<Attr>,
    /// From the visibility to the generics.
    pub head: Vec<TokenTree>,
    pub name: Ident,
    pub is_async: bool,
    pub params: Vec<Param>,
    /// The return type with its arrow, and the `where` clause.
    pub tail: Vec<TokenTree>,
    pub body: Group,
}

/// How many trees stand before `keyword`, if they are only a visibility and qualifiers.
pub fn keyword_position(trees: &[TokenTree], keyword: &str) -> Option<usize> {
    let is_qualifier = |tree: &TokenTree| match tree {
        TokenTree::Ident(word) => {
            ["pub", "async", "unsafe", "const", "extern"].iter().any(|known| word == known)
        }
        TokenTree::Group(group) => group.delimiter() == Delimiter::Parenthesis,
        TokenTree::Literal(_) => true,
        TokenTree::Punct(_) => false,
    };
    let position = trees.iter().position(|tree| !is_qualifier(tree))?;
    is_word(&trees[position], keyword).then_some(position)
}

impl Function {
    pub fn parse(mut trees: &[TokenTree]) -> Option<Self> {
        let attrs = attr::take(&mut trees);
        let keyword = keyword_position(trees, "fn")?;
        let TokenTree::Ident(name) = trees.get(keyword + 1)? else {
            return None;
        };
        let is_parentheses = |tree: &TokenTree| group(tree, Delimiter::Parenthesis).is_some();
        let parentheses = keyword + find_outside_angles(&trees[keyword..], &is_parentheses)?;
        let [TokenTree::Group(params), tail @ .., body] = &trees[parentheses..] else {
            return None;
        };
        let params = flatten(params.stream());
        Some(Self {
            attrs,
            head: trees[..parentheses].to_vec(),
            name: name.clone(),
            is_async: trees[..keyword].iter().any(|tree| is_word(tree, "async")),
            params: tokens::split_commas(&params).into_iter().map(Param::parse).collect(),
            tail: tail.to_vec(),
            body: group(body, Delimiter::Brace)?.clone(),
        })
    }

    /// The name without `r#`.
    pub fn plain_name(&self) -> String {
        let name = self.name.to_string();
        name.strip_prefix("r#").unwrap_or(&name).to_owned()
    }

    /// The return type in a form that a closure can have: each `impl Trait` is left to inference.
    pub fn return_type(&self) -> Option<TokenStream> {
        let [minus, _, rest @ ..] = self.tail.as_slice() else {
            return None;
        };
        let end = rest.iter().position(|tree| is_word(tree, "where"));
        let mut rest = &rest[..end.unwrap_or(rest.len())];
        if !is_punct(minus, '-') || matches!(rest, [never] if is_punct(never, '!')) {
            return None;
        }
        let mut ty = Vec::new();
        while let Some(start) = rest.iter().position(|tree| is_word(tree, "impl")) {
            ty.extend_from_slice(&rest[..start]);
            ty.push(Ident::new("_", Span::call_site()).into());
            rest = &rest[start..];
            let ends_type = |tree: &TokenTree| is_punct(tree, ',') || is_punct(tree, '>');
            rest = &rest[find_outside_angles(rest, &ends_type).unwrap_or(rest.len())..];
        }
        ty.extend_from_slice(rest);
        Some(tokens::stream(&ty))
    }

    /// The `#![...]` attributes that open the body, which only a function's outermost block may
    /// have, and the body without them.
    pub fn split_body(&self) -> (TokenStream, Group) {
        let trees: Vec<TokenTree> = self.body.stream().into_iter().collect();
        let is_inner = |attr: &&[TokenTree]| is_punct(&attr[0], '#') && is_punct(&attr[1], '!');
        let end = 3 * trees.chunks_exact(3).take_while(is_inner).count();
        if end == 0 {
            return (TokenStream::new(), self.body.clone());
        }
        let mut body = Group::new(Delimiter::Brace, tokens::stream(&trees[end..]));
        body.set_span(self.body.span());
        (tokens::stream(&trees[..end]), body)
    }
}
