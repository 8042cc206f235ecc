use super::{JsonPath, Tolerance, differences, parse, redact};

fn compare(expected: &str, actual: &str, absolute: f64, relative: f64) -> String {
    let tolerance = Tolerance::new(absolute, relative);
    differences(&parse(expected).unwrap(), &parse(actual).unwrap(), &tolerance)
}

#[test]
fn numbers_are_exact_decimals() {
    for (expected, actual, absolute, relative, is_equal) in [
        ("1", "1.0e0", 0.0, 0.0, true),
        ("-0", "0", 0.0, 0.0, true),
        ("0.1", "0.10000000000000000000001", 0.0, 0.0, false),
        ("1.0", "1.1", 0.1, 0.0, true),
        ("1.0", "1.1000000000000000001", 0.1, 0.0, false),
        ("-0.05", "0.06", 0.1, 0.0, false),
        ("90.0", "100", 0.0, 0.1, true),
        // No tolerance applies to two integers.
        ("99", "100", 5.0, 0.0, false),
        ("1e999999", "1.0", 1.0, 0.0, false),
    ] {
        let found = compare(expected, actual, absolute, relative);
        assert_eq!(found.is_empty(), is_equal, "{expected} against {actual}");
    }
}

#[test]
fn a_syntax_error_has_a_line_and_a_column() {
    for (text, error) in [
        ("[1,\n ]", "line 2, column 2: expected a value"),
        ("[1 2]", "line 1, column 4: expected `,` or `]`"),
        (r#"{"é":1,"é":2}"#, r#"line 1, column 8: duplicate key "é" in an object"#),
        (r#""\ud800x""#, "line 1, column 2: invalid escape sequence"),
        ("01", "line 1, column 2: unexpected text after the value"),
    ] {
        assert_eq!(parse(text).err().unwrap().to_string(), error);
    }
}

#[test]
fn indented_output_has_sorted_keys() {
    let value = parse(r#"{"b":[1.50,{}],"a":"\ud83d\ude00\n"}"#).unwrap();
    let expected = "{\n  \"a\": \"😀\\n\",\n  \"b\": [\n    1.50,\n    {}\n  ]\n}\n";
    assert_eq!(value.indented(), expected);
}

#[test]
fn paths_in_a_diff_can_be_passed_to_redact() {
    let form = r#"[{"a b":{"é_1":#,"":#,"_id":[0,#],"x\"].\n":#,"1":#}},#]"#;
    let [old, new] = ["1", "2"].map(|number| form.replace('#', number));
    let mut expected = parse(&old).unwrap();
    let mut actual = parse(&new).unwrap();
    let lines = compare(&old, &new, 0.0, 0.0);
    assert_eq!(lines.lines().count(), 6);
    for line in lines.lines() {
        let path = [JsonPath::parse(line.strip_suffix(": expected 1, got 2").unwrap()).unwrap()];
        redact(&mut expected, &path);
        redact(&mut actual, &path);
    }
    assert!(expected == actual);
    assert_eq!(actual.indented().matches("[redacted]").count(), 6);
}

#[test]
fn empty_brackets_select_every_value_of_an_array_or_object() {
    let mut value = parse(r#"{"a":[{"id":1},{"x":2},3],"b":{"k":{"id":[4]}}}"#).unwrap();
    redact(&mut value, &[JsonPath::parse(".[][].id").unwrap()]);
    let expected = r#"{"a":[{"id":"[redacted]"},{"x":2},3],"b":{"k":{"id":"[redacted]"}}}"#;
    assert!(value == parse(expected).unwrap());
}

#[test]
fn a_path_that_matches_nothing_is_noticed() {
    let value = parse(r#"{"users":[{"id":1},{}],"none":[]}"#).unwrap();
    for (path, matches_nothing) in [
        (".", false),
        (".users[].id", false),
        (".none[].id", false),
        (".users[].di", true),
        (".users[2]", true),
        (".users.id", true),
    ] {
        assert_eq!(
            JsonPath::parse(path).unwrap().matches_nothing(&value),
            matches_nothing,
            "{path}"
        );
    }
}

#[test]
fn malformed_paths_are_refused() {
    let too_large = ".[99999999999999999999999]";
    let malformed =
        ["", "a", "[0]", "..", ".a.", ".a b", ".a-b", ".1", ".[", ".[-1]", ".[a]", ".[0]a"];
    for text in malformed.into_iter().chain([r#".["a]"#, r#".["a""#, ".['a']", too_large]) {
        assert!(JsonPath::parse(text).is_err(), "{text}");
    }
}
