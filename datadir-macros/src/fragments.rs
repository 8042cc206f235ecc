//! Preserves the precedence of fragments that `macro_rules!` has substituted, such as `$ok` in
//! `!$ok`.
//!
//! The compiler wraps each fragment in an invisible group, but ignores that group once a procedural
//! macro has rebuilt the surrounding tokens. If `$ok` is `1 == 2`, then `!$ok` would become
//! `!1 == 2`. To prevent this, all tokens go through [`protect`] before syn parses them.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::{Expr, Lit};

/// Puts real parentheses around each fragment that contains an operator, and unwraps the others.
///
/// Groups in braces and the arguments of macro calls are passed through unchanged, which preserves
/// their fragments. Code that parses the contents of braces must call this function on them first.
pub fn protect(tokens: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let mut output: Vec<TokenTree> = Vec::new();
    for (index, tree) in trees.iter().enumerate() {
        let TokenTree::Group(group) = tree else {
            output.push(tree.clone());
            continue;
        };
        match group.delimiter() {
            Delimiter::None if needs_parentheses(group, trees.get(index + 1)) => {
                output.push(Group::new(Delimiter::Parenthesis, group.stream()).into());
            }
            Delimiter::None => output.extend(protect(group.stream())),
            Delimiter::Brace => output.push(tree.clone()),
            _ if is_punct(output.last(), '!') => output.push(tree.clone()),
            _ => output.push(with_contents(group, protect(group.stream())).into()),
        }
    }
    output.into_iter().collect()
}

fn needs_parentheses(fragment: &Group, next: Option<&TokenTree>) -> bool {
    // A literal such as `-1` may be a generic argument, where parentheses are not allowed. It needs
    // them only before a method call, as in `(-1).abs()`.
    if syn::parse2::<Lit>(fragment.stream()).is_ok() && !is_punct(next, '.') {
        return false;
    }
    matches!(
        syn::parse2(fragment.stream()),
        Ok(Expr::Binary(_)
            | Expr::Cast(_)
            | Expr::Closure(_)
            | Expr::Range(_)
            | Expr::RawAddr(_)
            | Expr::Reference(_)
            | Expr::Unary(_))
    )
}

fn is_punct(tree: Option<&TokenTree>, wanted: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// Returns a group with the same delimiter and span as `group`, but with different contents.
pub fn with_contents(group: &Group, contents: TokenStream) -> Group {
    let mut filled = Group::new(group.delimiter(), contents);
    filled.set_span(group.span());
    filled
}

/// Returns `true` if the identifier `word` appears anywhere in the tokens, including nested groups.
pub fn mentions(tokens: TokenStream, word: &str) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => mentions(group.stream(), word),
        TokenTree::Ident(ident) => ident == word,
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}
