//! A string, read as a path in which some parts are not known.

/// Such as `../cases/{}.txt`.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    /// How many `..` it starts with.
    pub ups: usize,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// The pieces of text between its holes. A name without a hole is one piece.
    Name(Vec<String>),
    /// `**`
    AnyFolders,
}

impl Pattern {
    /// `{...}`, `[...]`, `$NAME`, `*` and `?` are holes. As a hole also fits the text that made it,
    /// a name that really has such characters is still found.
    pub fn new(text: &str) -> Self {
        let mut pattern = Self { ups: 0, parts: Vec::new() };
        for name in text.split(['/', '\\']) {
            match name {
                "" | "." => {}
                // In `{}/../common`, the hole is a whole folder's path, so its parent could be any folder.
                ".." if matches!(&pattern.parts[..], [base] if !base.has_text()) => {
                    pattern.parts = vec![Part::AnyFolders];
                }
                ".." => pattern.ups += usize::from(pattern.parts.pop().is_none()),
                "**" => pattern.parts.push(Part::AnyFolders),
                _ => pattern.parts.push(Part::Name(pieces(name))),
            }
        }
        if pattern.parts.last() == Some(&Part::AnyFolders) {
            pattern.parts.push(Part::Name(pieces("*")));
        }
        pattern
    }

    /// How many of its names have a letter or a digit. With none, it is more likely a format than a path.
    pub fn known_names(&self) -> usize {
        self.parts.iter().filter(|part| part.has_text()).count()
    }

    /// Such as `{}s` and `{}.{}ms`, which would fit a great many names.
    pub fn is_a_quantity(&self) -> bool {
        let [Part::Name(pieces)] = &self.parts[..] else { return false };
        let [number @ .., unit] = &pieces[..] else { return false };
        let is_unit = unit.len() <= 2 && unit.chars().all(char::is_alphabetic);
        is_unit && !number.is_empty() && !number.concat().contains(char::is_alphanumeric)
    }

    /// Without a first name that is all unknown, as the package's folder is in `{}/tests/data`.
    pub fn without_base(&self) -> Option<Self> {
        match &self.parts[..] {
            [Part::Name(base), rest @ ..] if base.iter().all(String::is_empty) => {
                Some(Self { ups: 0, parts: rest.to_vec() }).filter(|it| it.known_names() > 0)
            }
            _ => None,
        }
    }

    /// `a` for `a.txt`, but nothing for `{}.txt`, which would fit every name.
    pub fn without_extension(&self) -> Option<Self> {
        let mut shorter = self.clone();
        let part = shorter.parts.last_mut()?;
        let Part::Name(pieces) = part else { return None };
        let last = pieces.last_mut()?;
        last.truncate(last.rfind('.')?);
        part.has_text().then_some(shorter)
    }
}

impl Part {
    fn has_text(&self) -> bool {
        matches!(self, Self::Name(pieces) if pieces.iter().any(|it| it.contains(char::is_alphanumeric)))
    }
}

fn pieces(mut name: &str) -> Vec<String> {
    let mut pieces = Vec::new();
    while let Some(start) = name.find(['{', '[', '$', '*', '?']) {
        let (hole, rest) = name[start..].split_at(1);
        let after = |end| rest.split_once(end).map_or("", |(_, after)| after);
        pieces.push(name[..start].to_owned());
        name = match hole {
            "{" => after('}').trim_start_matches('}'),
            "[" => after(']'),
            "$" => rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_'),
            _ => rest,
        };
    }
    pieces.push(name.to_owned());
    pieces
}

/// Whether `name` is these pieces, with any text in each hole between them.
pub fn fits(pieces: &[String], name: &str) -> bool {
    let [first, middle @ .., last] = pieces else { return pieces == [name] };
    let inside = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    let skip_past = |rest: &'_ str, piece: &String| rest.find(piece).map(|at| at + piece.len());
    inside.is_some_and(|inside| {
        middle
            .iter()
            .try_fold(inside, |rest, piece| Some(&rest[skip_past(rest, piece)?..]))
            .is_some()
    })
}

/// The parts of a text that may be paths: its words, and, as names may have spaces, its lines and
/// what stands in quotes or braces.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let ends_word =
        |c: char| c.is_whitespace() || c.is_control() || "\"'`<>()[],;:=|&!#".contains(c);
    let quoted = |marks| text.lines().flat_map(move |line| line.split(marks).skip(1).step_by(2));
    let words = text.split(ends_word).map(|it| it.trim_start_matches('@').trim_end_matches('.'));
    let phrases = text
        .lines()
        .chain([['"'; 2], ['\''; 2], ['{', '}']].into_iter().flat_map(quoted))
        .map(str::trim);
    words.chain(phrases).filter(|word| (1..1024).contains(&word.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holes_fit_any_part_of_a_name() {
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
            assert_eq!(fits(&pieces(text), name), expected, "{text} on {name}");
        }
    }

    #[test]
    fn dots_cancel_names_and_then_lead_up() {
        assert_eq!(Pattern::new("./a/../../..//b\\c"), Pattern { ups: 2, ..Pattern::new("b/c") });
    }
}
