//! Checks that updating a pattern keeps every line and wildcard that still matches.

use crate::support::*;
use datadir_runtime::data_dir;

/// Returns the output of a normal run, and the pattern that an update then stores.
fn update(stored: &str, output: &str, unordered: bool) -> (Output, String) {
    let sandbox = Sandbox::running_with_arg(|unordered: bool| {
        let golden = data_dir!().golden("expected").var("ID", 42).var("USER", "ann");
        let golden = if unordered { golden.unordered() } else { golden };
        golden.assert_matches(read(sandbox_root().join("output")));
    });
    let file = sandbox.put("tests/data/expected", stored);
    sandbox.root.put("output", output);
    let plain = sandbox.given(unordered).fails();
    sandbox.updates();
    (plain, read(file))
}

#[test]
fn a_block_is_not_aligned_with_a_similar_block_later_on() {
    let stored = "v1\n---\nrows: [..]\nok\n...\n---\n...\n";
    let (plain, new) = update(stored, "v2\n---\nrows: 7\nok\nx\n---\ny\n", false);
    assert_eq!(new, stored.replace("v1", "v2"));
    plain.says(
        "     1 - v1\n     1 + v2\n     2   ---\n     3   rows: [..]\n     4   ok\nactual output",
    );
}

#[test]
fn a_wildcard_does_not_absorb_the_new_version_of_a_changed_line() {
    assert_eq!(
        update("job main: 2\njob [..]\n", "job main: 3\njob 8812\n", true).1,
        "job main: 3\njob [..]\n"
    );
}

#[test]
fn a_value_never_splits_a_run_of_digits_or_of_letters() {
    let output = "user 42: HTTP 422, 142 id42 ann annual hosanna ann7\n";
    assert_eq!(
        update("", output, false).1,
        "user [ID]: HTTP 422, 142 id[ID] [USER] annual hosanna [USER]7\n"
    );
}

#[test]
fn an_update_resolves_a_merge_conflict_and_keeps_the_gap() {
    let output = "v2\na 1\nb 2\nnoise\nmore noise\n";
    for unordered in [false, true] {
        for (ours, theirs) in [
            ("v2\na [..]\n", "b [..]\n"),
            ("v2\na [..]\nb [..]\n", "v1\n"),
            ("v1\n||||||| base\nv0\n", "v2\na [..]\nb [..]\n"),
        ] {
            let stored = format!("<<<<<<< HEAD\n{ours}=======\n{theirs}>>>>>>> topic\n...\n");
            let (_, new) = update(&stored, output, unordered);
            assert_eq!(new, "v2\na [..]\nb [..]\n...\n", "{stored}");
        }
    }
}

#[test]
fn conflict_markers_that_the_output_has_too_are_kept() {
    let stored = "v1\n...\n<<<<<<< [..]\na\n=======\nb\n>>>>>>> [..]\n";
    let output = "v2\n<<<<<<< 1f\na\n=======\nb\n>>>>>>> 2e\n";
    assert_eq!(update(stored, output, false).1, stored.replace("v1", "v2"));
}

fn numbered(count: usize, lines: impl Fn(usize) -> String) -> String {
    (0..count).map(lines).collect()
}

/// Checks the update of a long pattern. Each of the `pairs` consists of a line that changes and a
/// line with a wildcard. The output starts with `extra` new lines.
fn check_long(pairs: usize, extra: usize, head: &str, wildcard: fn(usize) -> String) {
    let text = |word: &str, filling: &str| {
        numbered(pairs, |n| format!("{word} {n}x\n{}\n", wildcard(n).replace("[..]", filling)))
    };
    let added = numbered(extra, |n| format!("added {n}x\n"));
    let (_, new) = update(
        &(head.to_owned() + &text("old", "[..]")),
        &(added.clone() + &text("new", "7")),
        false,
    );
    let expected = if head.is_empty() { added } else { head.to_owned() } + &text("new", "[..]");
    assert!(
        new.replace("[ID]", "42") == expected
            || new.replace("[ID]", "42").lines().skip(2).eq(expected.lines().skip(2)),
        "{} wildcards",
        new.matches("[..]").count()
    );
}

#[test]
fn forty_thousand_lines_keep_every_wildcard() {
    check_long(20_000, 0, "", |_| "took [..] ms".into());
}

#[test]
fn distinct_wildcards_are_kept_after_a_long_insertion() {
    check_long(20_000, 1000, "", |number| format!("[..] step {number}x [..]"));
}

#[test]
fn identical_wildcards_are_kept_after_a_long_insertion() {
    check_long(2000, 1000, "", |_| "took [..] ms".into());
}

#[test]
fn identical_wildcards_are_kept_after_a_gap() {
    check_long(2000, 1000, "...\n", |_| "took [..] ms".into());
}

#[test]
fn many_large_changes_keep_every_wildcard() {
    let text = |total: usize, clock: &str| {
        numbered(20_000, |n| match n % 500 {
            0 => format!("{clock} part {n}x\n"),
            _ => format!("{clock} job {n}x of {total}\n"),
        })
    };
    let (_, new) = update(&text(1, "[..]"), &text(2, "noon"), false);
    assert!(new.replace("[ID]", "42") == text(2, "[..]"));
}

#[test]
fn shuffled_lines_keep_their_leading_wildcards() {
    let mut lines: Vec<String> =
        (0..5000).map(|number| format!("12:00 job {number}x done\n")).collect();
    let stored = lines.concat().replace("12:00", "[..]") + "total 1\n";
    fastrand::Rng::with_seed(1).shuffle(&mut lines);
    assert!(
        update(&stored, &(lines.concat() + "total 2\n"), true).1
            == stored.replace("total 1", "total 2")
    );
}
