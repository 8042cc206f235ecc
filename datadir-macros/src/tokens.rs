//! Small helpers over token trees.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// The stream's top-level trees, without the invisible groups that `macro_rules!` adds.
pub fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let mut trees = Vec::new();
    for tree in stream {
        match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                trees.extend(flatten(group.stream()));
            }
            tree => trees.push(tree),
        }
    }
    trees
}

pub fn stream(trees: &[TokenTree]) -> TokenStream {
    trees.iter().cloned().collect()
}

pub fn is_punct(tree: &TokenTree, wanted: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

pub fn is_word(tree: &TokenTree, wanted: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident == wanted)
}

pub fn group(tree: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match tree {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

/// The first tree outside all `<...>` that is `wanted`. A `>` that closes nothing counts as outside.
pub fn find_outside_angles(
    trees: &[TokenTree],
    wanted: &dyn Fn(&TokenTree) -> bool,
) -> Option<usize> {
    let mut depth = 0_usize;
    for (index, tree) in trees.iter().enumerate() {
        if is_punct(tree, '>') && index > 0 && is_punct(&trees[index - 1], '-') {
            continue;
        }
        if depth == 0 && wanted(tree) {
            return Some(index);
        }
        if is_punct(tree, '<') {
            depth += 1;
        } else if is_punct(tree, '>') {
            depth = depth.saturating_sub(1);
        }
    }
    None
}

pub fn split_commas(mut trees: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut parts = Vec::new();
    while !trees.is_empty() {
        let end = find_outside_angles(trees, &|tree| is_punct(tree, ',')).unwrap_or(trees.len());
        parts.push(&trees[..end]);
        trees = trees.get(end + 1..).unwrap_or_default();
    }
    parts
}

/// Whether `word` stands anywhere in the trees, at any depth.
pub fn mentions(trees: &[TokenTree], word: &str) -> bool {
    trees.iter().any(|tree| match tree {
        TokenTree::Group(group) => mentions(&flatten(group.stream()), word),
        tree => is_word(tree, word),
    })
}

/// Whether the trees are a path with no generic arguments, such as `a::b`.
pub fn is_path(trees: &[TokenTree]) -> bool {
    let is_ident = |tree: &TokenTree| matches!(tree, TokenTree::Ident(_));
    trees.last().is_some_and(is_ident)
        && trees.iter().all(|tree| is_ident(tree) || is_punct(tree, ':'))
        && !trees.windows(2).any(|pair| pair.iter().all(is_ident))
}

/// The value of a string literal.
pub fn string(tree: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = tree else { return None };
    Some(litrs::StringLit::parse(literal.to_string()).ok()?.value().to_owned())
}
