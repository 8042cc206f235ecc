//! tracing-test sets the process's one subscriber, so this is a program of its own.

use datadir_runtime::{Case, datadir};

#[datadir(each = "tests/testsuite/attribute/each/upper/*.in")]
#[tracing_test::traced_test]
#[test]
fn each_case_sees_its_own_logs(case: Case) {
    assert!(!logs_contain("reading"));
    tracing::info!("reading {}", case.name());
    assert!(logs_contain(&format!("reading {}", case.name())));
}
