use super::{Matcher, Tokens, Transcript};
use crate::engine::diff::Style;
use crate::engine::leniency::Leniency;

const PLAIN: Style = Style { color: false };
const TRIMMING: Leniency = Leniency { slashes: false, trim_line_ends: true };

fn with_variables(variables: &[(&str, &str)]) -> Matcher {
    let mut matcher = Matcher::default();
    for (name, value) in variables {
        matcher.tokens.define(name, value);
    }
    matcher
}

#[track_caller]
fn assert_rewrites(matcher: &Matcher, old: &str, output: &str, new: &str) {
    assert_eq!(matcher.rewrite(old, output), new);
    assert!(matcher.matches(new, output));
}

#[test]
fn wildcards_gaps_variables_and_escapes() {
    let matcher = with_variables(&[("V", "x\n[..]")]);
    for (pattern, output, is_match) in [
        ("a[..]c", "abbc", true),
        ("a[..]c", "a\nc", false),
        ("ab[..]bc", "abc", false),
        ("a\n...\nb\n...\nc", "a\nb\nx\nb\nc", true),
        ("a\n...\na", "a", false),
        ("a\n...\n", "a\nb", true),
        ("<[V]>", "<x\n[..]>", true),
        ("<[V]>", "<x\ny>", false),
        ("[[]..] [.] [W]", "[..] . [W]", true),
    ] {
        assert_eq!(matcher.matches(pattern, output), is_match, "{pattern:?} against {output:?}");
    }
}

#[test]
fn unordered_matching_reassigns_a_line_if_necessary() {
    let matcher = Matcher { unordered: true, ..Matcher::default() };
    assert!(matcher.matches("[..]\na[..]\nab[..]", "abc\nad\ne"));
    assert!(!matcher.matches("[..]\na[..]\nab[..]", "abc\nd\ne"));
}

#[test]
fn a_path_with_one_component_is_not_replaced_inside_a_longer_path() {
    let matcher = with_variables(&[("ROOT", "/build"), ("TMP", "/tmp/run")]);
    let output = "skip src/build/x v2/build in /build/y, -I/tmp/run";
    assert_rewrites(&matcher, "", output, "skip src/build/x v2/build in [ROOT]/y, -I[TMP]");
}

#[test]
fn a_line_whose_numbers_changed_keeps_its_wildcards() {
    let matcher = with_variables(&[("EXE", ""), ("ID", "42")]);
    for (old, output, new) in [
        ("wrote 3 rows in [..]ms", "wrote 4 rows in 17ms", "wrote 4 rows in [..]ms"),
        ("[..] 9 of 10 [..] v1.2", "at 1: 10 of 8 é v1.30", "[..] 10 of 8 [..] v1.30"),
        ("a[EXE] [[]..] 1 [..]", "a [..] 42 x", "a[EXE] [[]..] [ID] [..]"),
        ("a 1 [..]\nb 1 [..]", "new\na 2 x\nnew\nb 2 y", "new\na 2 [..]\nnew\nb 2 [..]"),
        // If anything other than a number changed, the output line is stored as it is.
        ("wrote 3 rows in [..]ms", "wrote 1 row in 17ms", "wrote 1 row in 17ms"),
        ("wrote 3 rows in [..]ms", "wrote  rows in 17ms", "wrote  rows in 17ms"),
        ("user [ID] took [..]", "user 7 took 3", "user 7 took 3"),
    ] {
        assert_rewrites(&matcher, old, output, new);
    }
}

#[test]
fn wildcards_survive_changed_numbers_with_unordered_and_trimming() {
    let matcher = Matcher { unordered: true, leniency: TRIMMING, ..Matcher::default() };
    assert_rewrites(&matcher, "[..] 1 a\nb 1 [..]\n", "b 2\nx 2 a\n", "[..] 2 a\nb 2 [..]\n");
}

#[test]
fn a_diff_numbers_lines_as_their_files_do() {
    let matcher = with_variables(&[("V", "x\ny")]);
    assert!(matcher.diff("[V]\nold", "x\ny\nnew", PLAIN).ends_with("     2 - old\n     3 + new"));
    let matcher = Matcher { unordered: true, leniency: TRIMMING, ..Matcher::default() };
    assert!(matcher.diff("\n\nv1", " \nv2", PLAIN).ends_with("     3 - v1\n     2 + v2"));
}

#[test]
fn a_diff_distinguishes_a_token_from_the_same_characters_in_the_output() {
    let diff = with_variables(&[("V", "x")]).diff("[V]", "[V]", PLAIN);
    assert!(diff.ends_with("     1 - [V]\n     1 + [[]V]"), "{diff}");
}

#[test]
fn a_transcript_can_contain_any_bytes() {
    let matcher = Matcher { tokens: Tokens::with_bytes(), ..Matcher::default() };
    let actual = Transcript::new("2", b"--- stderr\n\xff\0", b"");
    let file = actual.to_file("", &matcher);
    assert_eq!(
        file,
        "status: 2\n--- stdout (no final newline)\n[%2D]-- stderr\n[%FF][%00]\n--- stderr\n"
    );
    assert!(Transcript::parse(&file).unwrap().matches(&actual, &matcher));
}

#[test]
fn a_transcript_counts_lines_from_the_top() {
    let stored = Transcript::parse("status: 0\n--- stdout\na\n...\n--- stderr\nb\n").unwrap();
    let actual = Transcript::new("0", b"x\ny\nz\n", b"c\n");
    let diff = stored.diff(&actual, &Matcher::default(), PLAIN);
    assert!(diff.contains("     3 - a\n"), "{diff}");
    assert!(diff.ends_with("     6 - b\n     7 + c"), "{diff}");
}
