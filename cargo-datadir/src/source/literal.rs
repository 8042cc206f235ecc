//! Finds the string literals in a piece of code, and guesses how each one is used.

use super::tokens::{self, Delimiter, Token};

#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    /// The string's value. A chain of `.join` calls or a `concat!` becomes one string, with `{}`
    /// for each computed part. For example, `dir.join("a").join(name)` becomes `a/{}`.
    pub text: String,
    pub line: Option<usize>,
    pub usage: Usage,
}

/// How the surrounding code uses a string.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Usage {
    /// The string is passed to a method with the name of a `DataDir` method, or used as an index.
    Key,
    /// The string is made into a path, as in `Path::new("a")`. A string that is assigned to a
    /// constant or a variable counts too, because it may become a path later.
    Path,
    /// The string probably does not name a data file, because it is passed to something like
    /// `println!`, `assert_eq!` or `contains`, or is joined to a temporary directory.
    Message,
    Unknown,
}

const KEY_METHODS: &[&str] = &[
    "path",
    "try_path",
    "read",
    "read_to_string",
    "read_normalized",
    "read_json",
    "glob",
    "try_glob",
    "golden",
    "record",
    "source",
    "reset",
    "overlay",
    "copy",
];
const PATH_CALLS: &[&str] = &[
    "Path",
    "PathBuf",
    "Utf8Path",
    "Utf8PathBuf",
    "WalkDir",
    "Walk",
    "WalkBuilder",
    "Copier",
    "read_dir",
    "include_dir",
    "push",
];
const MESSAGE_CALLS: &[&str] = &[
    "assert",
    "assert_eq",
    "assert_ne",
    "panic",
    "print",
    "println",
    "eprint",
    "eprintln",
    "expect",
    "contains",
    "starts_with",
    "ends_with",
    "strip_prefix",
];
const TEMPORARY_WORDS: &[&str] = &["tmp", "temp", "tmpdir", "tempdir"];

fn is_among(list: &[&str], word: &str) -> bool {
    list.contains(&word)
}

pub fn collect(tokens: &[Token]) -> Vec<Literal> {
    let mut literals = Vec::new();
    collect_as(tokens, Usage::Unknown, &mut literals);
    literals
}

fn collect_as(tokens: &[Token], usage: Usage, literals: &mut Vec<Literal>) {
    let mut index = 0;
    while index < tokens.len() {
        let (before, rest) = tokens.split_at(index);
        if let Some((parts, length)) = join_chain(rest) {
            let usage = if ends_in_temporary_dir(before) { Usage::Message } else { Usage::Path };
            join_parts(&parts, "/", usage, literals);
            index += length;
            continue;
        }
        match (before, &rest[0]) {
            ([.., name, Token::Punct('!')], Token::Group(_, inside)) if name.is("concat") => {
                join_parts(&tokens::split_commas(inside).collect::<Vec<_>>(), "", usage, literals);
            }
            // The strings in `data_dir!` are options, not paths to files.
            ([.., name, Token::Punct('!')], _) if name.is("data_dir") => {}
            (_, Token::Group(delimiter, inside)) => {
                collect_as(inside, usage_inside(before, *delimiter, usage), literals);
            }
            (_, Token::Text(text, line)) => {
                let is_assigned = matches!(before, [.., Token::Word(_), Token::Punct('=')]);
                let usage = if is_assigned { Usage::Path } else { usage };
                literals.push(Literal { text: text.clone(), line: Some(*line), usage });
            }
            _ => {}
        }
        index += 1;
    }
}

/// Guesses the usage of the strings inside a group from the tokens `before` it, such as `.read` in
/// `.read("a")`. `outer` is the usage of the code around the group.
fn usage_inside(before: &[Token], delimiter: Delimiter, outer: Usage) -> Usage {
    use Token::{Group, Punct, Word};
    match (before, delimiter) {
        ([.., Word(name), Punct('!')], _) if name == "format" => outer,
        // `data["a"]` is an index, but `for name in ["a"]` is an array.
        ([.., Word(word)], Delimiter::Bracket) if word != "in" => Usage::Key,
        ([.., Group(..)], Delimiter::Bracket) => Usage::Key,
        ([.., Punct('.'), Word(method)], _) if is_among(KEY_METHODS, method) => Usage::Key,
        ([.., Word(name), Punct(':'), Punct(':'), _], _) if is_among(PATH_CALLS, name) => {
            Usage::Path
        }
        ([.., Word(name)] | [.., Word(name), Punct('!')], _) if is_among(PATH_CALLS, name) => {
            Usage::Path
        }
        ([.., Word(name)] | [.., Word(name), Punct('!')], _) if is_among(MESSAGE_CALLS, name) => {
            Usage::Message
        }
        _ => Usage::Unknown,
    }
}

/// Matches a chain such as `Path::new(a).join(b).join(c)` or `.join(b).join(c)` at the start of
/// `tokens`. Returns its arguments, and its length in tokens.
fn join_chain(tokens: &[Token]) -> Option<(Vec<&[Token]>, usize)> {
    use Token::{Group, Punct, Word};
    let (mut parts, mut rest) = match tokens {
        [Word(ty), Punct(':'), Punct(':'), Word(_), Group(_, start), rest @ ..]
            if ty.ends_with("Path") || ty.ends_with("PathBuf") =>
        {
            (vec![start.as_slice()], rest)
        }
        _ => (Vec::new(), tokens),
    };
    while let [Punct('.'), method, Group(_, part), after @ ..] = rest
        && method.is("join")
    {
        parts.push(part);
        rest = after;
    }
    (!parts.is_empty()).then_some((parts, tokens.len() - rest.len()))
}

/// Returns `true` if `receiver` looks like a temporary directory, such as `tmp` or
/// `temp_dir.path()`.
fn ends_in_temporary_dir(receiver: &[Token]) -> bool {
    let name = match receiver {
        [.., name, Token::Punct('.'), method, Token::Group(..)] if method.is("path") => name,
        [.., name] => name,
        [] => return false,
    };
    let mut words = name.word().unwrap_or_default().split('_');
    words.any(|word| is_among(TEMPORARY_WORDS, word))
}

/// Adds the joined parts as one literal, unless they are all computed. Strings inside computed
/// parts are added as separate literals.
fn join_parts(parts: &[&[Token]], separator: &str, usage: Usage, literals: &mut Vec<Literal>) {
    let mut texts = Vec::new();
    let mut first_line = None;
    for part in parts {
        let part = part.strip_prefix(&[Token::Punct('&')]).unwrap_or(part);
        let code = match part {
            [name, Token::Punct('!'), Token::Group(_, inside)] if name.is("format") => inside,
            _ => part,
        };
        let is_format = code != part;
        match code {
            [Token::Text(text, line), values @ ..] if is_format || values.is_empty() => {
                texts.push(text.as_str());
                first_line.get_or_insert(*line);
                collect_as(values, Usage::Unknown, literals);
            }
            computed => {
                texts.push("{}");
                collect_as(computed, Usage::Unknown, literals);
            }
        }
    }
    if first_line.is_some() {
        literals.push(Literal { text: texts.join(separator), line: first_line, usage });
    }
}

#[cfg(test)]
mod tests {
    use super::Usage::{Key, Message, Path, Unknown};
    use super::*;

    #[track_caller]
    fn assert_literals(code: &str, expected: &[(&str, Usage)]) {
        let literals = collect(&tokens::lex(code).unwrap());
        let found: Vec<_> =
            literals.iter().map(|literal| (literal.text.as_str(), literal.usage)).collect();
        assert_eq!(found, expected, "{code}");
    }

    #[test]
    fn join_chains_and_concat_become_one_literal() {
        assert_literals(r#"Path::new("a").join("b").join(c).exists()"#, &[("a/b/{}", Path)]);
        assert_literals(r#"PathBuf::from("a").join("b")"#, &[("a/b", Path)]);
        assert_literals(r#"top().join("a").join(&format!("{n}.txt"))"#, &[("a/{n}.txt", Path)]);
        assert_literals(r#"a.join(format!("{}.x", f("b")))"#, &[("b", Unknown), ("{}.x", Path)]);
        assert_literals(r#"a.join(name!("b"))"#, &[("b", Unknown)]);
        assert_literals(r#"concat!("a/", $name, ".txt")"#, &[("a/{}.txt", Unknown)]);
        assert_literals(r#"a.join("b").and("c")"#, &[("b", Path), ("c", Unknown)]);
        assert_literals(r#"String::from("a").join("b")"#, &[("a", Unknown), ("b", Path)]);
    }

    #[test]
    fn the_surrounding_code_decides_the_usage() {
        for (code, usage) in [
            (r#"d.read("a")"#, Key),
            (r#"d.golden(format!("a"))"#, Key),
            (r#"&d["a"]"#, Key),
            (r#"&data()["a"]"#, Key),
            (r#"for name in ["a"] {}"#, Unknown),
            (r#"fs::read_dir("a")"#, Path),
            (r#"WalkDir::new("a")"#, Path),
            (r#"include_dir!("a")"#, Path),
            (r#"const A: &str = "a";"#, Path),
            (r#"template.join("a")"#, Path),
            (r#"tmp.parent().join("a")"#, Path),
            (r#"tmp.join("a")"#, Message),
            (r#"temp_dir.path().join("a")"#, Message),
            (r#"assert_eq!(x, "a")"#, Message),
            (r#"x.contains("a")"#, Message),
            (r#"assert!(load("a"))"#, Unknown),
            (r#"x == "a""#, Unknown),
            (r#"x.other(b"a")"#, Unknown),
            (r#"other!(c"a")"#, Unknown),
        ] {
            assert_literals(code, &[("a", usage)]);
        }
    }
}
