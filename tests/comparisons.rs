//! `assert_file`, `assert_output`, `assert_with`, and each option with each call.

mod support;

use std::io::Write;
use std::process::{self, Command};
use std::{env, fs};

use datadir_runtime::{Golden, data_dir, tmp_path};
use fastrand::Rng;
use support::*;

const FILE: &str = "tests/data/expected";
const CALLS: [&str; 8] = ["text", "bytes", "matches", "output", "file", "tree", "with", "json"];

fn with_option(golden: Golden, option: &str) -> Golden {
    match option {
        "var" => golden.var("DIR", "a\\b"),
        "unordered" => golden.unordered(),
        "skip" => golden.skip("/more"),
        "exact" => golden.exact(),
        "trim_line_ends" => golden.trim_line_ends(),
        "slashes" => golden.slashes(),
        "allow_extra" => golden.allow_extra(),
        "abs_tolerance" => golden.abs_tolerance(0.5),
        "rel_tolerance" => golden.rel_tolerance(0.5),
        _ => panic!("no option {option}"),
    }
}

fn output_of(stdout: &[u8], stderr: &[u8]) -> process::Output {
    process::Output { status: Default::default(), stdout: stdout.into(), stderr: stderr.into() }
}

/// In a tree, the text is the file `a`, and `MORE` adds another.
fn compare(golden: Golden, call: &str, text: &str) {
    let tmp = tmp_path!(scoped);
    let file = tmp.write("a", text);
    if !var("MORE").is_empty() {
        tmp.write("more", "");
    }
    match call {
        "text" => golden.assert_text(text),
        "bytes" => golden.assert_bytes(text),
        "matches" => golden.assert_matches(text),
        "output" => golden.assert_output(&output_of(text.as_bytes(), b"")),
        "file" => golden.assert_file(file),
        "tree" => golden.assert_tree(&tmp),
        "with" => golden.assert_with(text, |expected, actual| match () {
            () if actual.starts_with(b"corrupt") => Err("cannot decode".into()),
            () if expected.eq_ignore_ascii_case(actual) => Ok(()),
            () => Err(format!("{} against {}", expected.len(), actual.len()).into()),
        }),
        _ => golden.assert_json(&text.parse::<f64>().unwrap_or_default()),
    }
}

/// The child compares the file `actual` by `CALL`, with the options in `OPTIONS`.
fn sandbox() -> Sandbox {
    Sandbox::running(|| {
        let golden =
            var("OPTIONS").split_whitespace().fold(data_dir!().golden("expected"), with_option);
        compare(golden, &var("CALL"), &read(signal("actual")));
    })
}

/// Sets the child up, and returns the stored file.
fn prepare(
    sandbox: &Sandbox,
    call: &str,
    options: &str,
    stored: &[u8],
    actual: &str,
) -> std::path::PathBuf {
    sandbox.with("CALL", call).with("OPTIONS", options).clear();
    sandbox.top.put("actual", actual);
    match call {
        "tree" => sandbox.join(FILE).put("a", stored),
        "output" => {
            sandbox.put(FILE, [b"status: 0\n--- stdout\n", stored, b"--- stderr\n"].concat())
        }
        _ => sandbox.put(FILE, stored),
    }
}

#[test]
fn each_option_lets_pass_what_fails_without_it() {
    let sandbox = sandbox();
    for (options, calls, stored, actual) in [
        ("var", "matches output", "in [DIR]\n", "in a\\b\n"),
        ("unordered", "matches output", "a\nb\n", "b\na\n"),
        ("trim_line_ends", "text matches output file tree", "a \nb\n\n\n", "a\nb\t "),
        ("trim_line_ends", "matches output", "took [..]\nb\n", "took \nb "),
        ("unordered trim_line_ends", "matches output", "b\nit took [..]\n", "it took \nb"),
        ("slashes", "text matches output", "a/b c\\d\n", "a\\b c/d\n"),
        ("var slashes", "matches output", "[DIR]/c\n", "a/b\\c\n"),
        ("abs_tolerance", "json", "1.0", "1.5"),
        ("rel_tolerance", "json", "10", "20"),
    ] {
        for call in calls.split(' ') {
            prepare(&sandbox, call, options, stored.as_bytes(), actual);
            sandbox.unchanged_by(|| sandbox.updates());
            sandbox
                .with("OPTIONS", options.rsplit_once(' ').map_or("", |(rest, _)| rest))
                .fails()
                .says("the output differs");
            sandbox.top.put("actual", format!("9{actual}"));
            sandbox.with("OPTIONS", options).fails().says("the output differs");
            sandbox.updates();
        }
    }
    sandbox.with("MORE", "1");
    for option in ["skip", "allow_extra"] {
        prepare(&sandbox, "tree", option, b"old", "old");
        sandbox.passes();
        sandbox.with("OPTIONS", "").fails().says("extra:   more");
    }
}

#[test]
fn an_option_that_a_call_does_not_use_panics() {
    for (option, calls) in [
        ("var", "matches output"),
        ("unordered", "matches output"),
        ("skip", "tree"),
        ("exact", "text file tree"),
        ("trim_line_ends", "text matches output file tree"),
        ("slashes", "text matches output"),
        ("allow_extra", "tree"),
        ("abs_tolerance", "json"),
        ("rel_tolerance", "json"),
    ] {
        for call in CALLS.into_iter().filter(|call| !calls.contains(call)) {
            let golden = with_option(data_dir!().golden("input.txt"), option);
            assert_panics_with(&format!("`.{option}` has no effect on `assert_{call}`"), || {
                compare(golden, call, "")
            });
        }
    }
    for option in ["trim_line_ends", "slashes"] {
        let golden = with_option(data_dir!().golden("input.txt").exact(), option);
        assert_panics_with("contradict each other", || golden.assert_text("shared\n"));
    }
}

#[test]
fn exact_counts_and_stores_the_very_bytes() {
    let sandbox = sandbox();
    for call in ["text", "file", "tree"] {
        for (stored, actual) in [
            (b"a\r\n".to_vec(), "a\n"),
            (b"a\n".into(), "a\r\n"),
            ("\u{feff}a".into(), "a"),
            (utf16("a"), "a"),
        ] {
            let file = prepare(&sandbox, call, "", &stored, actual);
            sandbox.passes();
            sandbox.with("OPTIONS", "exact").fails().says("the output differs");
            sandbox.updates();
            assert_eq!(read(file), actual);
        }
    }
}

#[test]
fn allow_extra_adds_entries_only_to_a_new_tree() {
    let sandbox = sandbox();
    let stored =
        prepare(sandbox.with("MORE", "1"), "tree", "allow_extra", b"old", "new").with_file_name("");
    stored.put("gone", "");
    sandbox.updates();
    assert_eq!((files(&stored), stored.text("a")), (vec!["a".into()], "new".into()));
    sandbox.clear();
    sandbox.updates();
    assert_eq!(files(&sandbox.join("tests/data/comparisons/sandbox/expected")), ["a", "more"]);
}

#[test]
fn slashes_stores_forward_ones_also_after_tmp() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy);
        let line = format!("read {}\\x\n", datadir.path("dir/input").display());
        datadir.golden("expected").slashes().assert_matches(line);
    });
    sandbox.put("tests/data/dir/input", "");
    sandbox.put(FILE, "");
    sandbox.updates();
    assert_eq!(sandbox.text(FILE), "read [TMP]/dir/input/x\n");
}

#[test]
fn every_call_saves_its_output_and_is_mended_by_an_update() {
    let sandbox = sandbox();
    for (call, shown) in CALLS.into_iter().zip([
        "+ 22",
        "at offset 0",
        "+ 22",
        "--- stdout\n- expected",
        "+ 22",
        "changed: a",
        "2 against 2",
        ".: expected 1, got 22.0",
    ]) {
        prepare(&sandbox, call, "", b"1\n", "22");
        let saved = std::path::PathBuf::from(sandbox.fails().says(shown).after("actual output: "));
        assert!(read(if call == "tree" { saved.join("a") } else { saved }).contains("22"));
        sandbox.updates().says("datadir: updated");
        sandbox.unchanged_by(|| sandbox.updates()).never_says("datadir:");
        sandbox.clear();
        sandbox.fails().says("no golden file");
        sandbox.updates().says("datadir: created");
    }
}

#[test]
fn every_call_keeps_the_rules_of_an_update() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        datadir.path("expected");
        compare(datadir.golden("expected"), &var("CALL"), "2");
    });
    for call in CALLS {
        prepare(&sandbox, call, "", b"1\n", "");
        sandbox.refuses().says("that would overwrite the test's input");
    }
}

#[test]
fn a_closure_decides_and_must_accept_what_is_stored() {
    let sandbox = sandbox();
    prepare(&sandbox, "with", "", b"SAME", "same");
    sandbox.unchanged_by(|| sandbox.updates());
    sandbox.top.put("actual", "corrupt");
    sandbox.refuses().says("rejects the output against itself (cannot decode)");
}

#[test]
fn a_file_is_compared_as_in_a_tree() {
    let sandbox = sandbox();
    let stored = prepare(&sandbox, "file", "", &utf16("old\r\n"), "new\n");
    sandbox.updates();
    assert_eq!(fs::read(&stored).unwrap(), utf16("new\r\n"));

    // Not text, although the zero comes after the first chunk.
    let long = "é".repeat(100_000);
    prepare(&sandbox, "file", "", format!("a{long}\r\n").as_bytes(), &format!("a{long}\n"));
    sandbox.passes();
    prepare(&sandbox, "file", "", format!("a{long}\0\r\n").as_bytes(), &format!("a{long}\0\n"));
    sandbox.fails().says("they first differ at offset 200002");
    #[cfg(unix)]
    {
        chmod(prepare(&sandbox, "file", "", b"a", "a"), 0o755);
        sandbox.fails().says("should be executable");
        sandbox.updates();
    }
    assert_panics_with("it is a folder, not a file", || {
        data_dir!().golden("input.txt").assert_file(".")
    });
}

#[test]
fn a_real_programs_output() {
    if var("ACT_AS_PROGRAM") == "1" {
        let message = format!("error: no such file: {}\n", var("PATH_TO_READ"));
        std::io::stderr()
            .write_all(&[message.as_bytes(), b"--- stdout\n\xff\0\r[%FF]"].concat())
            .unwrap();
        process::exit(2);
    }
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy);
        let program = if cfg!(target_os = "linux") {
            "/proc/self/exe".into()
        } else {
            env::current_exe().unwrap()
        };
        let mut command = Command::new(program);
        command.args([&test_name(), "--exact", "--quiet"]).env("ACT_AS_PROGRAM", "1");
        let output = command.env("PATH_TO_READ", datadir.path("a.txt")).output().unwrap();
        datadir.golden("expected").slashes().assert_output(&output);
    });
    sandbox.put("tests/data/a.txt", "");
    sandbox.put(FILE, "status: 0\n--- stdout\n...\nrunning [..] test\n--- stderr\n");
    sandbox
        .fails()
        .says("expected \"status: 0\", got \"status: 2\"\n--- stderr\n- expected")
        .says("+ [%FF][%00][%0D][%FF]");
    sandbox.updates();
    let stderr = "--- stderr (no final newline)\nerror: no such file: [TMP]/a.txt\n[%2D]-- stdout\n[%FF][%00][%0D][[]%FF]\n";
    assert_eq!(
        sandbox.text(FILE),
        format!("status: 2\n--- stdout\n...\nrunning [..] test\n{stderr}")
    );

    // No wildcard reaches past its section.
    sandbox.put(FILE, "status: [..]\n--- stdout\n...\n--- stderr\n");
    sandbox.fails();
    sandbox.put(FILE, "status: [..]\n--- stdout\n...\n--- stderr\n...\n");
    sandbox.passes();
    for (damaged, why) in [
        ("", "its first line"),
        ("status: 2\n...\n", "its second line"),
        ("status: 2\n--- stdout\n...\n", "no line \"--- stderr\""),
    ] {
        sandbox.put(FILE, damaged);
        sandbox.fails().says("as a program's output").says(why);
        sandbox.updates();
    }
}

#[test]
#[cfg(unix)]
fn a_death_by_signal() {
    let sandbox = Sandbox::running(|| {
        data_dir!()
            .golden("expected")
            .assert_output(&Command::new("sh").args(["-c", "kill -9 $$"]).output().unwrap());
    });
    sandbox.put(FILE, "");
    sandbox.updates();
    assert_eq!(sandbox.text(FILE), "status: signal 9\n--- stdout\n--- stderr\n");
}

#[test]
fn byte_escapes_are_literal_in_other_patterns() {
    let sandbox = sandbox();
    prepare(&sandbox, "matches", "", b"[%41]", "[%41]");
    sandbox.passes();
}

fn random_streams(random: &mut Rng) -> [Vec<u8>; 2] {
    const PIECES: [&[u8]; 20] = [
        b"a",
        b"\n",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"\xc3",
        b"\xa9",
        b"--- stdout",
        b"--- stderr",
        b" (no final newline)",
        b"...",
        b"[..]",
        b"[%FF]",
        b"[",
        b"[%2D]",
        b"-",
        b" ",
        "\u{10ffff}".as_bytes(),
        "\u{feff}".as_bytes(),
    ];
    [(); 2].map(|()| {
        (0..random.usize(..6)).flat_map(|_| PIECES[random.usize(..PIECES.len())]).copied().collect()
    })
}

#[test]
fn any_output_passes_after_its_own_update_and_a_different_one_fails() {
    let sandbox = Sandbox::running(|| {
        for seed in 0..600 {
            let random = &mut Rng::with_seed(seed);
            let [stdout, stderr] = random_streams(random);
            let check = |stdout: &[u8], stderr: &[u8]| {
                passes(|| {
                    data_dir!().golden(seed.to_string()).assert_output(&output_of(stdout, stderr))
                })
            };
            assert!(check(&stdout, &stderr), "seed {seed}");
            if var("DATADIR_UPDATE").is_empty() {
                let with_lf =
                    |bytes: &[u8]| bytes.escape_ascii().to_string().replace("\\r\\n", "\\n");
                let [other, _] = random_streams(random);
                let ended = [&stdout[..], b"\n"].concat();
                for (out, err) in
                    [(&other, &stderr), (&stdout, &other), (&stderr, &stdout), (&ended, &stderr)]
                {
                    let is_same =
                        with_lf(out) == with_lf(&stdout) && with_lf(err) == with_lf(&stderr);
                    assert_eq!(check(out, err), is_same, "seed {seed}");
                }
            }
        }
    });
    sandbox.updates();
}

#[test]
fn blank_lines_do_not_count_where_order_and_line_ends_do_not() {
    let sandbox = Sandbox::running(|| {
        data_dir!().golden("log").unordered().trim_line_ends().assert_matches(var("OUTPUT"));
    });
    sandbox.with("OUTPUT", "a\n\nb\n").updates();
    for output in ["a\n\nb\n", "b\na\n\n", "\nb \na"] {
        sandbox.with("OUTPUT", output).passes();
    }
    sandbox.with("OUTPUT", "a\n\nc\n").fails();
}
