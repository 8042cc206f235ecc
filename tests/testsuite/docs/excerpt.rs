//! Compares real output with the excerpt of it that a page shows.
//!
//! In an excerpt, `…` on a line by itself matches any number of lines, and `…` within a line matches
//! any part of that line. Everything else must match exactly, except for trailing blank lines and
//! the order of the results of tests that run in parallel.

#[track_caller]
pub fn assert_matches(excerpt: &str, output: &str) {
    assert!(matches(excerpt, output), "the page shows:\n{excerpt}\nbut the output is:\n{output}");
}

fn matches(excerpt: &str, output: &str) -> bool {
    lines_match(&lines(excerpt), &lines(output))
}

/// Splits `text` into lines, and sorts each group of consecutive test results.
fn lines(text: &str) -> Vec<&str> {
    let is_result = |line: &str| line.starts_with("test ") && line.contains(" ... ");
    let mut lines: Vec<&str> = text.trim_end().lines().collect();
    lines.chunk_by_mut(|a, b| is_result(a) && is_result(b)).for_each(<[&str]>::sort);
    lines
}

fn lines_match(excerpt: &[&str], output: &[&str]) -> bool {
    match (excerpt, output) {
        (["…", rest @ ..], _) => {
            (0..=output.len()).any(|skip| lines_match(rest, &output[skip..]))
        }
        ([shown, excerpt @ ..], [line, output @ ..]) => {
            line_matches(shown, line) && lines_match(excerpt, output)
        }
        _ => excerpt.is_empty() && output.is_empty(),
    }
}

fn line_matches(shown: &str, line: &str) -> bool {
    let Some((start, shown)) = shown.split_once('…') else { return shown == line };
    let Some(line) = line.strip_prefix(start) else { return false };
    (0..=line.len()).filter_map(|skip| line.get(skip..)).any(|rest| line_matches(shown, rest))
}

#[test]
fn only_an_ellipsis_matches_different_text() {
    let output = "one\ntest b ... ok\ntest a ... ok\nin 3s\n";
    for excerpt in ["…", "one\n…\nin …s", "one\n…\ntest a ... ok\ntest b ... ok\n…"] {
        assert!(matches(excerpt, output), "{excerpt}");
    }
    for excerpt in ["", "one", "o…s", "…\nin …ms", "…\nin 3s\n…\none", "…\ntest a ... FAILED\n…"]
    {
        assert!(!matches(excerpt, output), "{excerpt}");
    }
}
