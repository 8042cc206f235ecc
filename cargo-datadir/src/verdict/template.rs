//! Path templates: strings that are interpreted as paths with some unknown parts.

/// Words longer than this many bytes are not treated as paths.
const MAX_WORD_LENGTH: usize = 1023;

/// A relative path that can contain wildcards, such as `../cases/{}.txt`.
#[derive(Clone, Debug, PartialEq)]
pub struct PathTemplate {
    /// The number of leading `..` components.
    pub parent_count: usize,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A file or directory name, stored as the pieces of text between its wildcards. A name without
    /// wildcards has one piece.
    Name(Vec<String>),
    /// The `**` wildcard, which matches any number of directories.
    AnyDirs,
}

impl PathTemplate {
    /// Parses a string, treating `{...}`, `[...]`, `$NAME`, `*` and `?` as wildcards. A wildcard
    /// also matches its own text, so a name that really contains these characters is still found.
    pub fn new(text: &str) -> Self {
        let mut parent_count = 0;
        let mut parts: Vec<Part> = Vec::new();
        for name in text.split(['/', '\\']) {
            match name {
                "" | "." => {}
                ".." => match &parts[..] {
                    [] => parent_count += 1,
                    // In `{}/../common`, the wildcard may stand for a whole path, so its parent
                    // could be any directory.
                    [base] if !base.has_text() => parts = vec![Part::AnyDirs],
                    _ => parts.truncate(parts.len() - 1),
                },
                "**" => parts.push(Part::AnyDirs),
                _ => parts.push(Part::Name(pieces(name))),
            }
        }
        if parts.last() == Some(&Part::AnyDirs) {
            parts.push(Part::Name(pieces("*")));
        }
        Self { parent_count, parts }
    }

    /// Returns the number of components that have a letter or a digit outside their wildcards. A
    /// string with none is more likely a format string than a path.
    pub fn count_names_with_text(&self) -> usize {
        self.parts.iter().filter(|part| part.has_text()).count()
    }

    /// Returns `true` for a format string that prints a number with a unit, such as `{}s` or
    /// `{}.{}ms`. As a path, it would match far too many names.
    pub fn is_a_quantity(&self) -> bool {
        let [Part::Name(pieces)] = &self.parts[..] else { return false };
        let [number @ .., unit] = &pieces[..] else { return false };
        let is_unit = unit.len() <= 2 && unit.chars().all(char::is_alphabetic);
        is_unit && !number.is_empty() && !number.concat().contains(char::is_alphanumeric)
    }

    /// Returns the template without its first component, if that is only a wildcard. For example,
    /// `{}/tests/data` becomes `tests/data`, because `{}` is probably the package directory.
    pub fn without_base(&self) -> Option<Self> {
        let [Part::Name(base), rest @ ..] = &self.parts[..] else { return None };
        if !base.iter().all(String::is_empty) {
            return None;
        }
        let shorter = Self { parent_count: 0, parts: rest.to_vec() };
        (shorter.count_names_with_text() > 0).then_some(shorter)
    }

    /// Returns the template without its extension, such as `a` for `a.txt`. Returns `None` for
    /// `{}.txt`, because the result would match every name.
    pub fn without_extension(&self) -> Option<Self> {
        let mut shorter = self.clone();
        let part = shorter.parts.last_mut()?;
        let Part::Name(pieces) = part else { return None };
        let last = pieces.last_mut()?;
        last.truncate(last.rfind('.')?);
        part.has_text().then_some(shorter)
    }

    /// Returns the template's parent, such as `site` for `site/index.md`. Returns `None` for
    /// `{}/index.md`, because the result would match every directory.
    pub fn dir(&self) -> Option<Self> {
        let mut dir = self.clone();
        dir.parts.pop();
        while dir.parts.last() == Some(&Part::AnyDirs) {
            dir.parts.pop();
        }
        (dir.count_names_with_text() > 0).then_some(dir)
    }
}

impl Part {
    /// Returns `true` if the part has a letter or a digit outside its wildcards.
    fn has_text(&self) -> bool {
        match self {
            Self::Name(pieces) => pieces.iter().any(|piece| piece.contains(char::is_alphanumeric)),
            Self::AnyDirs => false,
        }
    }
}

/// Splits a name at its wildcards. For example, `a{}.txt` becomes `["a", ".txt"]`.
fn pieces(mut name: &str) -> Vec<String> {
    let mut pieces = Vec::new();
    while let Some(start) = name.find(['{', '[', '$', '*', '?']) {
        let (wildcard, rest) = name[start..].split_at(1);
        let after = |end| rest.split_once(end).map_or("", |(_, after)| after);
        pieces.push(name[..start].to_owned());
        name = match wildcard {
            "{" => after('}').trim_start_matches('}'),
            "[" => after(']'),
            "$" => rest.trim_start_matches(is_in_variable_name),
            _ => rest,
        };
    }
    pieces.push(name.to_owned());
    pieces
}

fn is_in_variable_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Returns `true` if `name` consists of these pieces in order, with any text between them.
pub fn matches(pieces: &[String], name: &str) -> bool {
    let [first, middle @ .., last] = pieces else { return pieces == [name] };
    let Some(after_first) = name.strip_prefix(first) else { return false };
    let Some(mut rest) = after_first.strip_suffix(last) else { return false };
    for piece in middle {
        let Some((_, after)) = rest.split_once(piece) else { return false };
        rest = after;
    }
    true
}

/// Returns the parts of `text` that could be paths. These are its words and, because names can
/// contain spaces, its lines and anything in quotes or braces.
pub fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for word in text.split(ends_word) {
        words.push(word.trim_start_matches('@').trim_end_matches('.'));
    }
    words.extend(text.lines().map(str::trim));
    for marks in [['"', '"'], ['\'', '\''], ['{', '}']] {
        for line in text.lines() {
            words.extend(line.split(marks).skip(1).step_by(2).map(str::trim));
        }
    }
    words.retain(|word| (1..=MAX_WORD_LENGTH).contains(&word.len()));
    words
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || character.is_control() || "\"'`<>()[],;:=|&!#".contains(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_match_any_part_of_a_name() {
        for (text, name, expected) in [
            ("a.txt", "a.txt", true),
            ("a.txt", "a.txt2", false),
            ("{}.txt", "a.txt", true),
            ("{}.txt", "a.out", false),
            ("a{n:02}b", "a07b", true),
            ("a{}a", "a", false),
            ("{}-x-{}-x-{}", "a-x-b-x-c", true),
            ("{}-x-{}-x-{}", "a-x-b", false),
            ("{}ab{}b{}", "xab", false),
            ("{{name}}.py", "{{name}}.py", true),
            ("{{name}}.py", "app.py", true),
            ("v[0-9]?.*", "v12.txt", true),
            ("array[1].json", "array[1].json", true),
            ("open[.txt", "open[.txt", true),
            ("cut-{a", "cut-b.txt", true),
            ("$my_name1.txt", "a.txt", true),
            ("$name.txt", "a.out", false),
        ] {
            assert_eq!(matches(&pieces(text), name), expected, "{text} on {name}");
        }
    }

    #[test]
    fn parent_components_cancel_names_and_are_then_counted() {
        assert_eq!(
            PathTemplate::new("./a/../../..//b\\c"),
            PathTemplate { parent_count: 2, ..PathTemplate::new("b/c") }
        );
    }
}
