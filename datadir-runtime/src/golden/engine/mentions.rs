//! Whether a value stands in a text as a thing of its own, and not by chance.

const SEPARATORS: [char; 2] = ['/', '\\'];

/// Whether `value` is a thing of its own between these two texts.
pub fn stands_apart(before: &str, value: &str, after: &str) -> bool {
    // `/build` is not in "src/build". A longer path is no coincidence, as in "-I/tmp/run-1".
    let follows_folder = before.ends_with(char::is_alphanumeric) || ends_in_dot_folder(before);
    let ends_other_path = is_path_of_one_name(value) && follows_folder;
    !value.is_empty()
        && !ends_other_path
        && !run_together(before, value)
        && !run_together(value, after)
}

/// Whether one run of digits, or of letters, spans both: 42 is not in "HTTP 422".
fn run_together(left: &str, right: &str) -> bool {
    let spans = |is_kind: fn(char) -> bool| left.ends_with(is_kind) && right.starts_with(is_kind);
    spans(char::is_numeric) || spans(char::is_alphabetic)
}

fn is_path_of_one_name(value: &str) -> bool {
    value.starts_with(SEPARATORS) && !value.trim_matches(SEPARATORS).contains(SEPARATORS)
}

/// Whether the text names this absolute folder, or something in it. A backslash in the path may also
/// be written as `/`, or doubled as in JSON.
pub fn mentions_path(text: &str, folder: &str) -> bool {
    let folder = folder.trim_end_matches(SEPARATORS);
    let mut spellings =
        vec![folder.to_owned(), folder.replace('\\', "/"), folder.replace('\\', r"\\")];
    spellings.dedup();
    spellings.iter().any(|path| {
        text.match_indices(path).any(|(start, _)| {
            let before = &text[..start];
            let after = &text[start + path.len()..];
            stands_apart(before, path, after) && !continues_path(before) && !continues_name(after)
        })
    })
}

/// Whether a path that follows `before` is the end of a longer one, as after `./` or `/home/me`.
fn continues_path(before: &str) -> bool {
    let before_name = before.trim_end_matches(is_in_name);
    let follows_name_in_path = before_name.len() < before.len() && before_name.ends_with('/');
    follows_name_in_path || ends_in_dot_folder(before)
}

/// Whether it ends in the folder `.` or `..`, perhaps after a flag as in `-I.`, and not in "Loading...".
fn ends_in_dot_folder(text: &str) -> bool {
    text.ends_with('.') && !text.ends_with("...")
}

/// Whether the last name of a path goes on in `after`. A full stop may just end the sentence.
fn continues_name(after: &str) -> bool {
    after.trim_start_matches('.').starts_with(is_in_name)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | '.')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_of_one_name_is_not_the_end_of_another() {
        for before in ["src", "v2", "cd .", "-I.."] {
            assert!(!stands_apart(before, "/build", "/x"), "{before}");
        }
        for before in ["", "in ", "=", "Loading..."] {
            assert!(stands_apart(before, "/build", "/x"), "{before}");
        }
    }

    #[test]
    fn a_folder_is_mentioned_only_as_a_whole_path() {
        for (text, folder, is_mentioned) in [
            ("in /work/app.", "/work/app", true),
            ("-I/work/app/include", "/work/app", true),
            ("Loading.../work/app/a", "/work/app", true),
            ("file:///work/app/a", "/work/app", true),
            (r#""a\n/work/app""#, "/work/app", true),
            (r#""C:\\work\\app\\a""#, r"C:\work\app", true),
            ("C:/work/app", r"C:\work\app", true),
            ("/work/app2 /work/app-old /work/app.rs", "/work/app", false),
            ("/home/me/work/app ../work/app", "/work/app", false),
            ("src/app ./app http://host/app", "/app", false),
            ("/a", "/", false),
        ] {
            assert_eq!(mentions_path(text, folder), is_mentioned, "{text}");
        }
    }
}
