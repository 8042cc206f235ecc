//! tracing-test installs the global subscriber for the process, so this is a separate test binary.

use datadir_runtime::{Case, datadir};

#[datadir(each = "tests/testsuite/attribute/each/upper/*.in")]
#[tracing_test::traced_test]
#[test]
fn each_case_sees_its_own_logs(case: Case) {
    assert!(!logs_contain("reading"));
    tracing::info!("reading {}", case.name());
    assert!(logs_contain(&format!("reading {}", case.name())));
}
