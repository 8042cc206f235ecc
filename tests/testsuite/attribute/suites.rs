//! Tests large suites in real crates: several patterns, `exclude`, `ignore`, `xfail` and list
//! files.

use std::fs;
use std::path::PathBuf;

use crate::support::*;

/// A suite in which a case passes if its file contains "ok".
const SUITE: &str = r#"
    use datadir_runtime::{Case, TmpPath, datadir};

    #[datadir(
        each = ["corpus/valid/**/*.toml", "corpus/extra/*.toml", "corpus/valid/0/0/*.toml"],
        exclude = "**/*.part.toml",
        ignore = ["valid/9/*/*", "extra/slow.toml"],
        xfail = ["@known.txt", "extra/bug*"],
    )]
    #[test]
    fn parses(case: Case, tmp: TmpPath) -> Result<(), String> {
        tmp.write("evidence", "");
        assert!(case.relative().starts_with("valid") || case.relative().starts_with("extra"));
        if case.name() == "bug_err" {
            return Err("returned".into());
        }
        case.golden().with_extension("out").assert_text(case.read_to_string());
        Ok(())
    }"#;

fn add_case(package: &std::path::Path, path: &str, contents: &str) {
    package.join("corpus").put(format!("{path}.toml"), contents);
    package.join("corpus").put(format!("{path}.out"), "ok");
}

/// Creates a package with `count` cases, spread over ten subdirectories of `valid`. Every tenth
/// case in each directory is a known failure. Returns the package and its list of known failures.
fn corpus(project: &Project, count: usize) -> (PathBuf, String) {
    let package = project.package("app", "");
    let mut known = String::from("# Known failures\n\n");
    for number in 0..count {
        let path = format!("valid/{}/{}/case[{number}]", number % 10, 1 + number / 100);
        let is_known = number / 10 % 10 == 0;
        add_case(&package, &path, if is_known || number % 10 == 9 { "wrong" } else { "ok" });
        if is_known {
            known += &format!("  {path}.toml \n");
        }
    }
    add_case(&package, "valid/0/0/twice", "ok");
    for name in ["extra/slow", "extra/bug", "extra/bug_err", "valid/a.part"] {
        add_case(&package, name, "wrong");
    }
    package.put("known.txt", &known);
    package.put("tests/it.rs", SUITE);
    (package, known)
}

under_both_runners!(a_suite_of_a_thousand_cases_runs);

fn a_suite_of_a_thousand_cases_runs(runner: Runner) {
    let summary = match runner {
        Runner::Libtest => "904 passed; 0 failed; 101 ignored",
        Runner::Nextest => "904 passed, 101 skipped",
    };
    let project = Project::new();
    let (package, _) = corpus(&project, 1000);
    let before = snapshot(&package.join("corpus"));
    for update in ["0", "1"] {
        project
            .test(runner, &package, "--test it")
            .env("DATADIR_UPDATE", update)
            .passes()
            .says(summary)
            .never_says("warning");
    }
    assert_eq!(snapshot(&package.join("corpus")), before);
    let left = files(&project.join("tmp"));
    assert!(!left.iter().any(|file| file.ends_with("evidence") || file.ends_with(".out")));
}

#[test]
fn the_options_apply_to_cases_added_since_the_build() {
    let project = Project::new();
    let (package, _) = corpus(&project, 20);
    let run = || project.cargo(&package, "test --test it -- --nocapture").run_unchecked();
    run().says("22 passed; 0 failed; 3 ignored").says("test parses::valid_0_0_twice_toml ...");
    for name in ["valid/new.part", "valid/9/1/new", "extra/bug_new"] {
        add_case(&package, name, "wrong");
    }
    add_case(&package, "extra/new", "ok");
    let output = run().says("22 passed; 0 failed").never_says("Compiling");
    assert_eq!(output.stderr.matches("which was added after the build").count(), 2);

    output.never_says("[endless-xfail]");
    fs::remove_file(package.join("corpus/extra/bug_new.out")).unwrap();
    run()
        .says("22 passed")
        .says("case \"bug_new\": the case is a known failure with no golden file");

    add_case(&package, "extra/bug_new", "ok");
    add_case(&package, "extra/new", "wrong");
    run()
        .says("21 passed; 1 failed")
        .says(
            "extra/bug_new.toml is a known failure, but it passes\nhint: remove the entry \
             \"extra/bug*\" of `xfail`",
        )
        .says("corpus/extra/new.toml\n");
}

#[test]
fn a_list_is_read_in_any_encoding_and_stale_entries_fail() {
    let project = Project::new();
    let (package, known) = corpus(&project, 20);
    let run = || project.cargo(&package, "test --test it").run_unchecked();
    let crlf = known.replace('\n', "\r\n");
    for saved in [crlf.clone().into_bytes(), format!("\u{feff}{known}").into(), utf16(&crlf)] {
        package.put("known.txt", saved);
        run().says("22 passed; 0 failed");
    }

    add_case(&package, "valid/1/1/case[1]", "ok");
    package.put("known.txt", format!("{known}valid/gone.toml\nvalid/a.part.toml\nvalid/[\n"));
    run().says("20 passed; 2 failed")
        .says("but it passes\nhint: remove the entry \"valid/1/1/case[1].toml\" of `xfail` (known.txt, line 4)")
        .says("the entry \"valid/gone.toml\" of `xfail` (known.txt, line 13) matches no case")
        .says("\"valid/a.part.toml\" of `xfail` (known.txt, line 14) matches no case")
        .says("is not valid in a pattern: invalid range pattern (known.txt, line 15)");

    // Without the list, the cases cannot know which outputs are wrong, so none may be stored.
    fs::remove_file(package.join("known.txt")).unwrap();
    let before = snapshot(&package.join("corpus"));
    project
        .cargo(&package, "test --test it")
        .updating()
        .fails()
        .says("known.txt for `xfail`: No such file")
        .says("no update is possible until every `xfail` list is valid")
        .never_says("run again with DATADIR_UPDATE")
        .says("panicked at tests/it.rs");
    assert_eq!(snapshot(&package.join("corpus")), before);
    package.put("known.txt", known.replace("  valid/1/1/case[1].toml \n", ""));
    run().says("22 passed; 0 failed");
}

#[test]
fn editing_a_list_takes_effect_in_the_next_run() {
    let project = Project::new();
    let package = project.package("app", "");
    package.put("cases/a", "");
    package.put("cases/test", "");
    package.put("tests/it.rs", r#"#[datadir_runtime::datadir(each = "cases/*", ignore = "@slow", exclude = "@out")] #[test] fn test() {}"#);
    // Cargo cannot watch a missing file, so a list that is created after the build is read at run
    // time.
    project.cargo(&package, "test --test it").fails().says("cannot read the list");
    package.put("slow", "a");
    package.put("out", "");
    let late = project.cargo(&package, "test --test it -- --nocapture").passes();
    late.says("cases/a was ignored after the build, so nothing ran").never_says("Compiling");
    package.put("tests/it.rs", package.text("tests/it.rs"));

    for (slow, out, summary) in [
        ("", "", "3 passed; 0 failed; 0 ignored"),
        ("a", "", "2 passed; 0 failed; 1 ignored"),
        ("./t?st\n.//a", "", "1 passed; 0 failed; 2 ignored"),
        ("", "a", "2 passed; 0 failed; 0 ignored"),
    ] {
        package.put("slow", slow);
        package.put("out", out);
        project.cargo(&package, "test --test it").passes().says(summary);
    }
}

#[test]
fn a_suite_without_cases_fails_without_affecting_other_tests() {
    let project = Project::new();
    let package = project.package("app", "");
    package.put("cases/a", "");
    let options = [
        r#"each = "absent/*""#,
        r#"each = ["cases/*", "cases/*.md"]"#,
        r#"each = "cases/{a,b}""#,
        r#"each = "cases/*", exclude = "*""#,
        r#"each = "cases/*", ignore = "b""#,
        "",
    ];
    let test = |(number, options)| {
        format!("#[datadir_runtime::datadir({options})] #[test] fn t{number}() {{}}\n")
    };
    package.put("tests/it.rs", options.into_iter().enumerate().map(test).collect::<String>());
    project
        .cargo(&package, "test --test it")
        .fails()
        .says("3 passed; 5 failed")
        .says("the pattern \"absent/*\" matches nothing: there is no directory")
        .says("the pattern \"cases/*.md\" matches nothing")
        .says("`{a,b}` alternatives are not supported")
        .says("every case is excluded")
        .says("the entry \"b\" of `ignore` matches no case")
        .never_says("warning");
}
