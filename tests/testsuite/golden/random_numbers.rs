//! Checks that datadir does not affect the test's random number generator.

use datadir_runtime::data_dir;

use super::comparison::{pending_files, review};
use crate::support::*;

#[test]
fn a_seeded_test_gets_the_same_numbers_in_every_kind_of_run() {
    let sandbox = Sandbox::running(|| {
        fastrand::seed(42);
        let datadir = data_dir!(copy, golden = "want", flat);
        for key in ["a", "b", "c"] {
            datadir.golden(key).assert_text(fastrand::u64(..).to_string());
            // Restoring an edited copy goes through a temporary file too.
            std::fs::write(datadir.path("input"), key).unwrap();
        }
    });
    sandbox.put("tests/data/input", "");
    let mut generator = fastrand::Rng::with_seed(42);
    let numbers = [(); 3].map(|()| generator.u64(..).to_string());

    review(&sandbox, sandbox.command()).expect_success(true);
    assert_eq!(pending_files(&sandbox), numbers);
    sandbox.updates();
    assert_eq!(["want/a", "want/b", "want/c"].map(|file| sandbox.text(file)), numbers);
}
