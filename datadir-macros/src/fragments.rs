//! Keeps the meaning of what a `macro_rules!` has substituted, such as `$ok` in `!$ok`.
//!
//! The compiler wraps each such fragment in an invisible group, but ignores that group once a
//! procedural macro has taken the tokens around it apart: `!$ok` would become `!1 == 2`. So all
//! tokens go through [`protect`] before syn sees them.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::{Expr, Lit};

/// Puts real parentheses around each fragment that has an operator, and unwraps the others.
///
/// Braces and a macro's arguments are passed on whole, which keeps their fragments as they are.
/// Whoever opens a pair of braces calls this on its contents.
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
    // A negative number may be a generic argument, where parentheses are not allowed.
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

/// The same brackets, at the same place in the source, around other tokens.
pub fn with_contents(group: &Group, contents: TokenStream) -> Group {
    let mut filled = Group::new(group.delimiter(), contents);
    filled.set_span(group.span());
    filled
}

/// Whether `word` stands anywhere in the tokens, at any depth.
pub fn mentions(tokens: TokenStream, word: &str) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => mentions(group.stream(), word),
        TokenTree::Ident(ident) => ident == word,
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}
