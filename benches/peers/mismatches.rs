//! Measures reporting a large mismatch, and updating a large pattern file.

use std::panic::{self, AssertUnwindSafe};
use std::process::Output;

use datadir_runtime::{Golden, data_dir};

use crate::changes::CHANGES;
use crate::crates::write;
use crate::files::shared;
use crate::package;
use crate::sample::{Usage, run_if_child, sample};
use crate::timing::{Figure, quantile, show};

/// The number of the sample that measures insta. Lower numbers are indices into [`CHANGES`].
const PEER: usize = CHANGES.len();
const KEY: &str = "expected";

/// A kind of comparison.
#[derive(Clone, Copy)]
pub enum Kind {
    Text,
    Tree,
    Json,
    Pattern,
    Unordered,
    Output,
}

/// Measures the failure report of this kind of comparison.
pub fn report(kind: Kind) -> Figure {
    slowest_change(kind, &[], |compare| usage_of_failure("the output differs", compare))
}

/// Measures an update of the golden file of this kind of comparison.
pub fn update(kind: Kind) -> Figure {
    slowest_change(kind, &[("DATADIR_UPDATE", "1")], Usage::of)
}

type Comparison = Box<dyn FnOnce(Golden)>;

/// Returns the CPU time of the slowest change, divided by insta's time for the first change.
fn slowest_change(
    kind: Kind,
    env_vars: &[(&str, &str)],
    measure: fn(Box<dyn FnOnce()>) -> Usage,
) -> Figure {
    run_if_child(|number| {
        let Some(change) = CHANGES.get(number) else { return insta_report() };
        let (expected, actual) = (change.texts)();
        let compare = prepare(kind, &expected, actual);
        let key = if matches!(kind, Kind::Tree) { "tree" } else { KEY };
        measure(Box::new(move || compare(data_dir!().golden(key))))
    });

    let package = package();
    let insta_vars = [("INSTA_UPDATE", "no"), ("INSTA_WORKSPACE_ROOT", package.to_str().unwrap())];
    let peer = quantile((0..3).map(|_| sample(PEER, &insta_vars).cpu), 0.5);
    let mut slowest: f64 = 0.0;
    let mut details = String::new();
    for (number, change) in CHANGES.iter().enumerate() {
        let cpu = sample(number, env_vars).cpu;
        slowest = slowest.max(cpu);
        details += &format!("\n    {:>10}  {}", show(cpu), change.name);
    }
    let ratio = slowest / peer;
    let text = format!("CPU {ratio:.2}x ({} against {}){details}", show(slowest), show(peer));
    Figure { value: ratio, text }
}

/// Writes the golden file, and returns the comparison that is to be measured.
fn prepare(kind: Kind, expected: &str, actual: String) -> Comparison {
    let pattern = expected.replace("12:00", "[..]");
    match kind {
        Kind::Text => {
            write(shared(KEY), expected);
            Box::new(|golden| golden.assert_text(actual))
        }
        Kind::Tree => {
            write(shared("tree/file"), expected);
            write(package().join("output/file"), actual);
            Box::new(|golden| golden.assert_tree(package().join("output")))
        }
        Kind::Json => {
            write(shared(KEY), serde_json::to_vec(&records(expected)).unwrap());
            let actual = records(&actual);
            Box::new(move |golden| golden.rel_tolerance(1e-9).assert_json(&actual))
        }
        Kind::Pattern => {
            write(shared(KEY), pattern);
            Box::new(|golden| golden.assert_matches(actual))
        }
        Kind::Unordered => {
            write(shared(KEY), pattern);
            Box::new(|golden| golden.unordered().assert_matches(actual))
        }
        Kind::Output => {
            write(shared(KEY), format!("status: 0\n--- stdout\n{pattern}--- stderr\n"));
            let output =
                Output { status: Default::default(), stdout: actual.into(), stderr: Vec::new() };
            Box::new(move |golden| golden.assert_output(&output))
        }
    }
}

/// Returns each line together with a float that depends on it, so that numbers differ too.
fn records(text: &str) -> Vec<(String, f64)> {
    let record = |line: &str| (line.to_owned(), line.bytes().map(f64::from).sum::<f64>() / 7.0);
    text.lines().map(record).collect()
}

fn insta_report() -> Usage {
    let (expected, actual) = (CHANGES[0].texts)();
    write(shared("peer.snap"), format!("---\nsource: peer.rs\n---\n{expected}"));
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(shared(""));
    settings.set_prepend_module_to_snapshot(false);
    usage_of_failure("snapshot assertion", || {
        settings.bind(|| insta::assert_snapshot!("peer", actual));
    })
}

/// Measures `compare`, which must panic with a message that contains `words`.
fn usage_of_failure(words: &str, compare: impl FnOnce()) -> Usage {
    Usage::of(|| {
        let payload = panic::catch_unwind(AssertUnwindSafe(compare)).unwrap_err();
        let message = payload.downcast::<String>().unwrap();
        assert!(message.contains(words), "{message}");
    })
}
