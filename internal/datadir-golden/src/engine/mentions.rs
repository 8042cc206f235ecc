//! Decides whether a value really appears in a text, or is only part of a longer word or path.

const SEPARATORS: [char; 2] = ['/', '\\'];

/// Returns whether `value`, which appears between `before` and `after`, is not part of a longer
/// number, word or path.
pub fn is_separate_value(before: &str, value: &str, after: &str) -> bool {
    // The value `/build` does not count inside "src/build". A path with several components is
    // unlikely to appear by chance, so `/tmp/run-1` counts even in "-I/tmp/run-1".
    let follows_dir = before.ends_with(char::is_alphanumeric) || ends_in_dot_dir(before);
    let ends_other_path = is_top_level_path(value) && follows_dir;
    !value.is_empty()
        && !ends_other_path
        && !run_together(before, value)
        && !run_together(value, after)
}

/// Returns whether one run of digits or of letters continues from `left` into `right`. For example,
/// 42 is not a separate value in "HTTP 422".
fn run_together(left: &str, right: &str) -> bool {
    let spans = |is_kind: fn(char) -> bool| left.ends_with(is_kind) && right.starts_with(is_kind);
    spans(char::is_numeric) || spans(char::is_alphabetic)
}

/// Returns whether `value` is an absolute path with a single component, such as `/build`.
fn is_top_level_path(value: &str) -> bool {
    value.starts_with(SEPARATORS) && !value.trim_matches(SEPARATORS).contains(SEPARATORS)
}

/// Returns whether `text` contains the absolute path `dir`, or a path inside that directory. A
/// backslash in the path may also be written as `/`, or doubled as in JSON.
pub fn mentions_path(text: &str, dir: &str) -> bool {
    let dir = dir.trim_end_matches(SEPARATORS);
    let mut spellings = vec![dir.to_owned(), dir.replace('\\', "/"), dir.replace('\\', r"\\")];
    spellings.dedup();
    spellings.iter().any(|path| {
        text.match_indices(path).any(|(start, _)| {
            let before = &text[..start];
            let after = &text[start + path.len()..];
            is_separate_value(before, path, after)
                && !continues_path(before)
                && !continues_name(after)
        })
    })
}

/// Returns whether `before` ends with the start of a path, such as `.` or `/home/me`. If it does, a
/// following `/work/app` is only the end of that longer path.
fn continues_path(before: &str) -> bool {
    let before_name = before.trim_end_matches(is_file_name_char);
    let follows_name_in_path = before_name.len() < before.len() && before_name.ends_with('/');
    follows_name_in_path || ends_in_dot_dir(before)
}

/// Returns whether `text` ends in the directory `.` or `..`. That includes a flag such as `-I.`,
/// but not an ellipsis such as "Loading...".
fn ends_in_dot_dir(text: &str) -> bool {
    text.ends_with('.') && !text.ends_with("...")
}

/// Returns whether the last component of a path continues in `after`. A period alone does not
/// count, because it may end a sentence.
fn continues_name(after: &str) -> bool {
    after.trim_start_matches('.').starts_with(is_file_name_char)
}

fn is_file_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | '.')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_with_one_component_does_not_match_the_end_of_a_longer_path() {
        for before in ["src", "v2", "cd .", "-I.."] {
            assert!(!is_separate_value(before, "/build", "/x"), "{before}");
        }
        for before in ["", "in ", "=", "Loading..."] {
            assert!(is_separate_value(before, "/build", "/x"), "{before}");
        }
    }

    #[test]
    fn a_dir_is_mentioned_only_as_a_whole_path() {
        for (text, dir, is_mentioned) in [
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
            assert_eq!(mentions_path(text, dir), is_mentioned, "{text}");
        }
    }
}
