//! Tests `assert_json` and `read_json`.

use std::collections::BTreeMap;
use std::panic;

use crate::support::*;
use datadir_runtime::{Golden, data_dir};
use fastrand::Rng;
use serde_json::{Value, json};

const FILE: &str = "tests/data/expected.json";

/// Writes `text` to the golden file and returns a `Golden` for it. Call this only in a child
/// process.
fn golden_with(text: impl AsRef<[u8]>) -> Golden {
    package().put(FILE, text);
    data_dir!().golden("expected.json")
}

#[test]
fn only_values_are_compared_and_formatting_is_ignored() {
    Sandbox::run(|| {
        let value = json!({"a": [1.0, 0, 1500], "é\n": "😀/"});
        for text in [
            r#"{"\u00e9\n":"\ud83d\ude00\/","a":[1,-0,1.5e3]}"#.into(),
            utf16("{ \"a\" : [ 10E-1, 0.0e9, 1500.00 ],\r\n\"é\\n\": \"😀/\" }\r\n"),
        ] {
            golden_with(text).assert_json(&value);
        }
        golden_with("340282366920938463463374607431768211455").assert_json(&u128::MAX);
        assert!(!passes(
            || golden_with("340282366920938463463374607431768211454").assert_json(&u128::MAX)
        ));
        assert!(!passes(|| golden_with("0.10000000000000000001").assert_json(&0.1)));
        golden_with("[null, null]").assert_json(&[f64::NAN, f64::INFINITY][..]);
    });
}

#[test]
fn a_mismatch_lists_paths_with_both_values() {
    Sandbox::run(|| {
        let stored =
            r#"{"items": [1, 2, 3, {"price": 9.5}], "gone": [true], "odd key": {"a": 1, "b": 2}}"#;
        let actual = json!({"items": [1, 2, 3, {"price": "9.5"}, null], "odd key": 1});
        let lines = r#".gone: expected [true], got nothing
.items[3].price: expected 9.5, got "9.5"
.items[4]: expected nothing, got null
.["odd key"]: expected {"a": 1, "b": 2}, got 1
actual output"#;
        assert_panics_with(lines, || golden_with(stored).assert_json(&actual));

        let many = |word: &str| vec![word.repeat(500); 1000];
        let message =
            panic_message(|| golden_with(json!(many("a")).to_string()).assert_json(&many("b")));
        assert!(message.len() < 12_000, "{message}");
        assert!(message.contains("(and 950 more differences)"), "{message}");
        let long = |end: &str| "x".repeat(5000) + end;
        assert_panics_with("xxa\", got …", || {
            golden_with(json!(long("a")).to_string()).assert_json(&long("b"))
        });
    });
}

#[test]
fn a_mismatch_of_integers_says_why_the_tolerance_did_not_help() {
    Sandbox::run(|| {
        let check = || golden_with("[101, 200]").abs_tolerance(2.0).assert_json(&[100, 100]);
        let lines = ".[0]: expected 101, got 100 (no tolerance applies to two integers)\n.[1]: expected 200, got 100\n";
        assert_panics_with(lines, check);
    });
}

#[test]
fn tolerances_are_exact_and_never_apply_to_two_integers() {
    Sandbox::run(|| {
        for (stored, actual, absolute, relative, is_within) in [
            ("1.0", json!(1.1), 0.1, 0.0, true),
            ("1.1", json!(1.0), 0.1, 0.0, true),
            ("0.9999999999999999999999", json!(1.1), 0.1, 0.0, false),
            ("-0.05", json!(0.05), 0.1, 0.0, true),
            ("-0.06", json!(0.05), 0.1, 0.0, false),
            ("1", json!(1.5), 1.0, 0.0, true),
            ("1", json!(2), 5.0, 5.0, false),
            ("90.0", json!(100), 0.0, 0.1, true),
            ("-100.0", json!(-90), 0.0, 0.1, true),
            ("89.99", json!(100), 0.0, 0.1, false),
            ("89.99", json!(100), 11.0, 0.1, true),
            ("100000000000000000003.0", json!(1e20), 1.0, 0.0, false),
            ("1e-999999999999", json!(0.0), 1e-300, 0.0, true),
            ("1e999999999999", json!(1.0), 1e300, 0.5, false),
            ("-1e-999999999999", json!(1.0), 1.0, 0.0, false),
        ] {
            let golden = golden_with(stored).abs_tolerance(absolute).rel_tolerance(relative);
            assert_eq!(
                passes(|| golden.assert_json(&actual)),
                is_within,
                "{stored} against {actual}"
            );
        }
    });
}

#[test]
fn bad_input_is_an_error_at_the_users_line() {
    let output = Sandbox::run(|| {
        for (text, why) in [
            (
                "{\n  \"é\": 1,\n  \"é\": 1\n}".into(),
                "expected.json as JSON: line 3, column 3: duplicate key \"é\" in an object",
            ),
            ("[1,]".into(), "line 1, column 4: expected a value"),
            (String::new(), "line 1, column 1: expected a value"),
            ("[".repeat(100_000), "nested more than 127 levels deep"),
        ] {
            assert_panics_with(why, || golden_with(text).assert_json(&1));
        }
        assert_panics_with("`.abs_tolerance(-1)` is not valid", || {
            golden_with("1").abs_tolerance(-1.0).assert_json(&1)
        });
        assert_panics_with("`.rel_tolerance(NaN)` is not valid", || {
            golden_with("1").rel_tolerance(f64::NAN).assert_json(&1)
        });
        assert_panics_with("key must be a string", || {
            golden_with("1").assert_json(&BTreeMap::from([((1, 2), 3)]))
        });

        #[derive(serde::Serialize)]
        struct Twice {
            a: u8,
            #[serde(flatten)]
            rest: Value,
        }
        assert_panics_with("cannot compare the output as JSON: duplicate key \"a\"", || {
            golden_with("1").assert_json(&Twice { a: 1, rest: json!({"a": 2}) })
        });

        package().put(FILE, utf16("[1,\r\n 2]"));
        assert_eq!(data_dir!().read_json::<Vec<u8>>("expected.json"), [1, 2]);
        assert_panics_with(
            "expected.json as JSON: line 1, column 2: invalid type: integer `1`, expected a string",
            || data_dir!().read_json::<Vec<String>>("expected.json"),
        );
    });
    let text = slashed(&output.stderr);
    assert_eq!(text.matches("panicked at tests/testsuite/golden/json.rs").count(), 9);
    assert_eq!(text.matches("panicked at").count(), 9);
}

#[test]
fn an_update_writes_sorted_indented_json_and_random_floats_pass_it() {
    #[derive(serde::Serialize)]
    struct Report {
        z: Vec<f32>,
        a: Value,
    }
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        datadir
            .golden("expected.json")
            .assert_json(&Report { z: vec![0.1, 2.0], a: json!({"e": [], "s": "\"\u{1}\t"}) });
        let random = &mut Rng::with_seed(1);
        let floats: Vec<(f64, f32)> = (0..5000)
            .map(|_| (f64::from_bits(random.u64(..)), f32::from_bits(random.u32(..))))
            .collect();
        datadir.golden("floats.json").assert_json(&floats);
    });
    sandbox.put(FILE, "not JSON");
    sandbox.updates();
    let expected = "{\n  \"a\": {\n    \"e\": [],\n    \"s\": \"\\\"\\u0001\\t\"\n  },\n  \"z\": [\n    0.1,\n    2.0\n  ]\n}\n";
    assert_eq!(sandbox.text(FILE), expected);
}

fn random_json(random: &mut Rng, depth: u8) -> String {
    const ATOMS: [&str; 12] = [
        "null",
        "true",
        "false",
        "0",
        "-12",
        "1.5",
        "25e-1",
        "-0.0E+2",
        r#""""#,
        r#""é\u00e9\n\\""#,
        r#""\ud83d\ude00""#,
        r#""\b\f\/\"""#,
    ];
    let items = |random: &mut Rng| {
        (0..random.usize(..4)).map(|_| random_json(random, depth - 1)).collect::<Vec<_>>()
    };
    match random.u8(..if depth == 0 { 1 } else { 3 }) {
        0 => (*random.choice(&ATOMS).unwrap()).into(),
        1 => format!("[{}]", items(random).join(" ,\n")),
        _ => {
            let members: Vec<_> = items(random)
                .iter()
                .zip(["kk", "zzzz", "aaaaaa"])
                .map(|(item, key)| format!("\"{key}\":\t{item}"))
                .collect();
            format!("{{ {}}}", members.join(","))
        }
    }
}

#[test]
fn the_parser_agrees_with_serde_json() {
    Sandbox::run(|| {
        panic::set_hook(Box::new(|_| ()));
        let mut valid = 0;
        let mut damaged = 0;
        for seed in 0..3000 {
            let random = &mut Rng::with_seed(seed);
            let mut text: Vec<char> = random_json(random, 3).chars().collect();
            let at = random.usize(..text.len());
            let noise =
                random.choice("\"\\,:[]{}-+.eu0d \n\u{1}é".chars().collect::<Vec<_>>()).unwrap();
            match random.u8(..5) {
                0 => drop(text.remove(at)),
                1 => text.insert(at, noise),
                2 => text[at] = noise,
                3 => text.truncate(at),
                _ => {}
            }
            let text: String = text.into_iter().collect();
            let theirs = serde_json::from_str::<Value>(&text);
            let compare = panic::AssertUnwindSafe(|| {
                golden_with(&text).assert_json(theirs.as_ref().unwrap_or(&Value::Null))
            });
            let ours = panic::catch_unwind(compare)
                .map_err(|payload| *payload.downcast::<String>().unwrap());
            match (&theirs, &ours) {
                (Ok(_), Ok(())) => valid += 1,
                (Err(_), Err(message)) if message.contains("as JSON: line") => damaged += 1,
                _ => {
                    println!("seed {seed}: {text} gave {theirs:?} and {ours:?}");
                    std::process::exit(1);
                }
            }
        }
        drop(panic::take_hook());
        assert!(valid > 700 && damaged > 700, "{valid} valid, {damaged} damaged");
    });
}

#[test]
#[cfg(unix)]
fn serde_json_features_do_not_change_results() {
    const TEST: &str = r#"
        #[test]
        fn verdicts() {
            let datadir = datadir_runtime::data_dir!();
            let mut bits = 1_u64;
            let floats: Vec<f64> = (0..3000).map(|_| {
                bits = bits.wrapping_mul(6364136223846793005).wrapping_add(1);
                f64::from_bits(bits >> 2)
            }).collect();
            let map = std::collections::HashMap::from([("b", u128::MAX), ("a", 1), ("c", 2)]);
            datadir.golden("typed.json").assert_json(&(&floats, map));
            if std::env::var_os("DATADIR_UPDATE").is_none() {
                for (key, passes) in [("same.json", true), ("near.json", false)] {
                    let check = std::panic::AssertUnwindSafe(|| datadir.golden(key).assert_json(&(0.1, 1_u64 << 63)));
                    assert_eq!(std::panic::catch_unwind(check).is_ok(), passes);
                }
            }
        }"#;
    let project = Project::new();
    let all = r#""arbitrary_precision", "preserve_order", "float_roundtrip""#;
    let mut stored = Vec::new();
    for (dir, features) in [("none", ""), ("all", all)] {
        let runtime = runtime_dependency().replace(" }", ", features = [\"json\"] }");
        let manifest = format!(
            "[dev-dependencies]\n{runtime}\nserde_json = {{ version = \"1\", features = [{features}] }}"
        );
        let package = project.package_named(dir, &format!("{}_{dir}", project.name), &manifest);
        package.put("tests/it.rs", TEST);
        package.put("tests/data/same.json", "[1e-1, 9223372036854775808.0]");
        package.put("tests/data/near.json", "[0.100000000000000001, 9223372036854775808]");
        project.cargo(&package, "test --test it").updating().passes();
        project.cargo(&package, "test --test it").passes().says("1 passed");
        stored.push(package.text("tests/data/it/verdicts/typed.json"));
    }
    assert!(stored[0] == stored[1]);
}
