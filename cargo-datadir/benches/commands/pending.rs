//! Measures `diff` and `accept` on the pending changes from a review of a real crate.

use std::fs;
use std::path::Path;

use crate::support::{CARGO_DATADIR, commit, cpu_seconds, median, write};

const ROUNDS: usize = 5;
/// The limit on how many times longer a command may take with ten times as many changes.
const MAX_GROWTH: f64 = 15.0;

const TEST: &str = r#"use datadir_runtime::{Case, datadir};

#[datadir(each = "tests/cases/*.in")]
#[test]
fn shouts(case: Case) {
    case.golden().with_extension("out").assert_text(case.read_to_string().to_uppercase());
}"#;

/// The median CPU time of each command, in seconds.
struct Times {
    diff: f64,
    accept: f64,
}

pub fn run() {
    // Both sizes share one target directory, so that the runtime is built only once.
    let dir = tempfile::tempdir().unwrap();
    let small = measure(dir.path(), 200);
    let large = measure(dir.path(), 2_000);
    report("diff", small.diff, large.diff);
    report("accept", small.accept, large.accept);
}

fn report(command: &str, small: f64, large: f64) {
    println!(
        "{command} of 2,000 pending changes against 200: {:.1}x, at most {MAX_GROWTH}  \
         ({:.0} ms against {:.0} ms)",
        large / small,
        large * 1e3,
        small * 1e3,
    );
}

fn measure(dir: &Path, changes: usize) -> Times {
    let root = &dir.join(format!("app{changes}"));
    write_crate(root, changes);
    write(dir, ".cargo/config.toml", "[build]\ntarget-dir = \"target\"");
    commit(root);
    let mut diff = Vec::new();
    let mut accept = Vec::new();
    for _ in 0..ROUNDS {
        cpu_seconds(root, CARGO_DATADIR, "review", 1);
        diff.push(cpu_seconds(root, CARGO_DATADIR, "diff", 0));
        accept.push(cpu_seconds(root, CARGO_DATADIR, "accept", 0));
        cpu_seconds(root, "git", "checkout -q tests", 0);
        cpu_seconds(root, "git", "clean -qf tests", 0);
    }
    Times { diff: median(diff), accept: median(accept) }
}

fn write_crate(root: &Path, changes: usize) {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let runtime = checkout.join("datadir-runtime");
    let manifest = format!(
        "[package]\nname = \"app{changes}\"\nedition = \"2024\"\n\
         [dev-dependencies]\ndatadir-runtime.path = {runtime:?}"
    );
    write(root, "Cargo.toml", &manifest);
    fs::copy(checkout.join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
    write(root, "tests/t.rs", TEST);
    let input: String = (0..20).map(|line| format!("line {line} of some test data\n")).collect();
    let outdated = input.to_uppercase().replace("LINE 7", "line 7");
    for number in 0..changes {
        write(root, &format!("tests/cases/c{number}.in"), &input);
        // Half of the golden files change, and half are new.
        if number % 2 == 0 {
            write(root, &format!("tests/cases/c{number}.out"), &outdated);
        }
    }
    // The source code grows too, so rereading it for each change would show up as a hundredfold
    // slowdown.
    for number in 0..changes / 10 {
        write(root, &format!("src/m{number}.rs"), &"// some words of source code\n".repeat(400));
    }
}
