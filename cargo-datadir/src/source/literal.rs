//! The strings in a piece of code, and what the code around each does with it.

use super::tokens::{self, Delimiter, Token};

#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    /// A chain of `.join` or a `concat!` is one text, with `{}` for each part that is computed.
    pub text: String,
    pub line: Option<usize>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Given to a method that `DataDir` has, or used as an index.
    Key,
    /// Made into a path, or kept in a constant or a variable, from which a path may be made.
    Path,
    /// Printed, compared, or joined to a temporary folder.
    Prose,
    Unclear,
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
const PROSE_CALLS: &[&str] = &[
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
    collect_as(tokens, Role::Unclear, &mut literals);
    literals
}

fn collect_as(tokens: &[Token], role: Role, literals: &mut Vec<Literal>) {
    let mut index = 0;
    while index < tokens.len() {
        let (before, rest) = tokens.split_at(index);
        if let Some((parts, length)) = join_chain(rest) {
            let role = if ends_in_temporary_folder(before) { Role::Prose } else { Role::Path };
            fold(&parts, "/", role, literals);
            index += length;
            continue;
        }
        match (before, &rest[0]) {
            ([.., name, Token::Punct('!')], Token::Group(_, inside)) if name.is("concat") => {
                fold(&tokens::split_commas(inside).collect::<Vec<_>>(), "", role, literals);
            }
            // Its strings are options, and no paths.
            ([.., name, Token::Punct('!')], _) if name.is("data_dir") => {}
            (_, Token::Group(delimiter, inside)) => {
                collect_as(inside, role_inside(before, *delimiter, role), literals);
            }
            (_, Token::Text(text, line)) => {
                let is_kept = matches!(before, [.., Token::Word(_), Token::Punct('=')]);
                let role = if is_kept { Role::Path } else { role };
                literals.push(Literal { text: text.clone(), line: Some(*line), role });
            }
            _ => {}
        }
        index += 1;
    }
}

fn role_inside(before: &[Token], delimiter: Delimiter, outer: Role) -> Role {
    use Token::{Group, Punct, Word};
    match (before, delimiter) {
        ([.., Word(name), Punct('!')], _) if name == "format" => outer,
        ([.., Word(word)], Delimiter::Bracket) if word != "in" => Role::Key,
        ([.., Group(..)], Delimiter::Bracket) => Role::Key,
        ([.., Punct('.'), Word(method)], _) if is_among(KEY_METHODS, method) => Role::Key,
        ([.., Word(name), Punct(':'), Punct(':'), _], _) if is_among(PATH_CALLS, name) => {
            Role::Path
        }
        ([.., Word(name)] | [.., Word(name), Punct('!')], _) if is_among(PATH_CALLS, name) => {
            Role::Path
        }
        ([.., Word(name)] | [.., Word(name), Punct('!')], _) if is_among(PROSE_CALLS, name) => {
            Role::Prose
        }
        _ => Role::Unclear,
    }
}

/// The arguments of `Path::new(a).join(b).join(c)` or of `.join(b).join(c)`, and its length in tokens.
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

/// As `tmp` and `temp_dir.path()` do.
fn ends_in_temporary_folder(receiver: &[Token]) -> bool {
    let name = match receiver {
        [.., name, Token::Punct('.'), method, Token::Group(..)] if method.is("path") => name,
        [.., name] => name,
        [] => return false,
    };
    let mut words = name.word().unwrap_or_default().split('_');
    words.any(|word| is_among(TEMPORARY_WORDS, word))
}

/// Adds the parts as one literal, and the strings in those that are computed as further ones.
fn fold(parts: &[&[Token]], separator: &str, role: Role, literals: &mut Vec<Literal>) {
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
                collect_as(values, Role::Unclear, literals);
            }
            computed => {
                texts.push("{}");
                collect_as(computed, Role::Unclear, literals);
            }
        }
    }
    if first_line.is_some() {
        literals.push(Literal { text: texts.join(separator), line: first_line, role });
    }
}

#[cfg(test)]
mod tests {
    use super::Role::{Key, Path, Prose, Unclear};
    use super::*;

    #[track_caller]
    fn assert_literals(code: &str, expected: &[(&str, Role)]) {
        let literals = collect(&tokens::lex(code).unwrap());
        let found: Vec<_> =
            literals.iter().map(|literal| (literal.text.as_str(), literal.role)).collect();
        assert_eq!(found, expected, "{code}");
    }

    #[test]
    fn chains_are_folded() {
        assert_literals(r#"Path::new("a").join("b").join(c).exists()"#, &[("a/b/{}", Path)]);
        assert_literals(r#"PathBuf::from("a").join("b")"#, &[("a/b", Path)]);
        assert_literals(r#"top().join("a").join(&format!("{n}.txt"))"#, &[("a/{n}.txt", Path)]);
        assert_literals(r#"a.join(format!("{}.x", f("b")))"#, &[("b", Unclear), ("{}.x", Path)]);
        assert_literals(r#"a.join(name!("b"))"#, &[("b", Unclear)]);
        assert_literals(r#"concat!("a/", $name, ".txt")"#, &[("a/{}.txt", Unclear)]);
        assert_literals(r#"a.join("b").and("c")"#, &[("b", Path), ("c", Unclear)]);
        assert_literals(r#"String::from("a").join("b")"#, &[("a", Unclear), ("b", Path)]);
    }

    #[test]
    fn the_code_around_a_string_gives_its_role() {
        for (code, role) in [
            (r#"d.read("a")"#, Key),
            (r#"d.golden(format!("a"))"#, Key),
            (r#"&d["a"]"#, Key),
            (r#"&data()["a"]"#, Key),
            (r#"for name in ["a"] {}"#, Unclear),
            (r#"fs::read_dir("a")"#, Path),
            (r#"WalkDir::new("a")"#, Path),
            (r#"include_dir!("a")"#, Path),
            (r#"const A: &str = "a";"#, Path),
            (r#"template.join("a")"#, Path),
            (r#"tmp.parent().join("a")"#, Path),
            (r#"tmp.join("a")"#, Prose),
            (r#"temp_dir.path().join("a")"#, Prose),
            (r#"assert_eq!(x, "a")"#, Prose),
            (r#"x.contains("a")"#, Prose),
            (r#"assert!(load("a"))"#, Unclear),
            (r#"x == "a""#, Unclear),
            (r#"x.other(b"a")"#, Unclear),
            (r#"other!(c"a")"#, Unclear),
        ] {
            assert_literals(code, &[("a", role)]);
        }
    }
}
