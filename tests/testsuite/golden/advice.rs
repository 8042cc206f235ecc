//! Tests the suggestions in failure messages, and checks that they can be followed.

use std::collections::BTreeSet;
use std::path::Path;

use datadir_runtime::data_dir;

use super::comparison::{Call, Comparison, FILE};
use crate::support::*;

fn sandbox() -> Sandbox<Comparison> {
    Sandbox::running_with_arg(|comparison: Comparison| {
        comparison.run(data_dir!().golden("expected"))
    })
}

#[test]
fn a_mismatch_or_missing_file_suggests_both_ways_to_update() {
    let sandbox = sandbox();
    for call in Call::ALL {
        call.store(&sandbox, "1\n");
        sandbox.given(Comparison::new(call, "2"));
        sandbox.fails().says("DATADIR_UPDATE=1").says("`cargo datadir review`");
        sandbox.clear();
        sandbox.fails().says("DATADIR_UPDATE=1").says("`cargo datadir review`");
    }
}

#[test]
fn the_message_for_an_lfs_pointer_suggests_fetching_it() {
    const POINTER: &str = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n";
    let sandbox = sandbox();
    for call in Call::ALL {
        sandbox.clear();
        sandbox.put(if call == Call::Tree { format!("{FILE}/a") } else { FILE.into() }, POINTER);
        let output = sandbox.given(Comparison::new(call, "2")).fails().says("`git lfs pull`");
        if call != Call::Tree {
            output.never_says("DATADIR_UPDATE");
        }
    }
}

#[test]
fn a_similar_name_is_suggested_for_a_misspelled_golden_dir() {
    let sandbox =
        Sandbox::running(|| data_dir!(golden = "tests/expectd").golden("a").assert_text(""));
    sandbox.fails().never_says("did you mean");
    sandbox.put("tests/expected/a", "");
    sandbox.fails().says("hint: did you mean `golden = \"tests/expected\"`?");
}

#[test]
fn program_output_line_numbers_count_from_the_start_of_the_file() {
    let sandbox = sandbox();
    Call::Output.store(&sandbox, "a\nb\n");
    sandbox.given(Comparison::new(Call::Output, "a\nc\n")).fails().says("     4 - b\n     4 + c\n");
}

#[test]
fn a_tab_and_an_arrow_look_different() {
    let sandbox = sandbox();
    sandbox.put(FILE, "a→b\\r.");
    let output = sandbox.given(Comparison::new(Call::Text, "a\tb\r.")).fails();
    output.says("1 - a\\u{2192}b\\\\r.\n").says("1 + a→b\\r.\n");
}

/// Returns the source code of `datadir-golden`, without comments and without the `engine` module.
fn code() -> String {
    let dir = Path::new(CHECKOUT).join("internal/datadir-golden/src");
    let mut code = String::new();
    for file in files(&dir).iter().filter(|file| !file.starts_with("engine/")) {
        let text = dir.text(file);
        code.extend(text.lines().filter(|line| !line.trim_start().starts_with("//")));
    }
    code
}

/// When a message mentions a new name, add it to the list for the type on which the user would call
/// it.
#[test]
fn every_name_in_a_message_exists() {
    const OF_GOLDEN: [&str; 9] = [
        "assert_matches",
        "assert_text",
        "assert_tree",
        "empty_if_missing",
        "exact",
        "redact",
        "skip",
        "var",
        "with_extension",
    ];
    // Messages mention these methods only if the test has called them.
    const OF_DATA_DIR: [&str; 1] = ["glob"];
    const OPTIONS: [&str; 4] = ["copy", "each", "golden", "root"];
    const OTHERS: [&str; 6] = ["TmpPath", "cargo", "features", "git", "json", "xfail"];

    let code = code();
    for method in OF_GOLDEN {
        assert!(code.contains(&format!("pub fn {method}(")), "{method}");
    }
    let attribute = Path::new(CHECKOUT).text("docs/attribute.md");
    for option in OPTIONS {
        assert!(attribute.contains(&format!("| `{option}")), "{option}");
    }
    let known = BTreeSet::from_iter([&OF_GOLDEN[..], &OF_DATA_DIR, &OPTIONS, &OTHERS].concat());
    for quoted in code.split('`').skip(1).step_by(2) {
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
        let name = quoted.trim_start_matches('.').split(|c| !is_in_name(c)).next().unwrap();
        assert!(!name.starts_with(char::is_alphabetic) || known.contains(name), "`{quoted}`");
    }
}

#[test]
fn the_error_for_an_invalid_golden_key_does_not_suggest_an_input() {
    let message = panic_message(|| data_dir!().golden(".").assert_tree("."));
    assert!(message.contains("such as \"expected\"") && !message.contains("dir()"), "{message}");
}

#[test]
#[cfg(unix)]
fn the_compile_error_names_the_missing_json_feature() {
    let project = Project::new();
    let package = project.package("app", "");
    let calls = [
        "d.golden(\"a\").assert_json(&1)",
        "d.golden(\"a\").redact(\".a\")",
        "d.golden(\"a\").abs_tolerance(0.1)",
        "d.golden(\"a\").rel_tolerance(0.1)",
        "d.read_json::<u8>(\"a\")",
        "c.read_json::<u8>()",
    ];
    let body = calls.join("; ");
    let header = "use datadir_runtime::{Case, DataDir, Golden};";
    package.put("tests/it.rs", format!("{header} pub fn f(d: DataDir, c: Case) {{ {body}; }}"));
    let output = project.cargo(&package, "check --test it").fails();
    let errors = output.stderr.lines().filter(|line| line.starts_with("error["));
    assert_eq!(
        errors.filter(|line| line.contains("the feature `json`")).count(),
        calls.len(),
        "{}",
        output.stderr
    );

    // A method of the same name from the user's own trait is still found.
    let own = "trait Json { fn assert_json(self, _: u8) where Self: Sized {} fn read_json(&self, _: u8) {} }
        impl Json for Golden {} impl Json for DataDir {} impl Json for Case {}
        pub fn f(d: &DataDir, c: Case) { d.golden(\"a\").assert_json(1); d.read_json(1); c.read_json(1); }";
    package.put("tests/it.rs", format!("{header} {own}"));
    project.cargo(&package, "check --test it").passes();
}
