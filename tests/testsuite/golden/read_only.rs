//! Tests the `read_only` option.

use datadir_runtime::data_dir;

use super::comparison::{Call, Comparison, FILE, Setting, pending_files, review};
use crate::support::*;

#[track_caller]
fn assert_no_advice(output: Output) {
    output.expect_success(false).never_says("DATADIR_UPDATE").never_says("cargo datadir");
}

#[test]
fn no_call_writes_or_suggests_an_update() {
    let sandbox = Sandbox::running_with_arg(|comparison: Comparison| {
        comparison.run(data_dir!().golden("expected"))
    });
    for call in Call::ALL {
        let actual = if call == Call::Json { "2" } else { "2\n" };
        sandbox.given(Comparison::new(call, actual).with(&[Setting::ReadOnly]));
        call.store(&sandbox, "2\n");
        sandbox.unchanged_by(|| sandbox.updates());

        call.store(&sandbox, "1\n");
        for why in ["the output differs from", "no golden file"] {
            assert_no_advice(sandbox.fails().says(why).says("actual output: "));
            assert_no_advice(sandbox.refuses().says(why));
            assert_no_advice(review(&sandbox, sandbox.command()).says(why));
            assert!(pending_files(&sandbox).is_empty());
            sandbox.clear();
        }
    }
}

#[test]
fn a_later_comparison_may_not_undo_one_that_passed() {
    let sandbox = Sandbox::running(|| {
        data_dir!().golden("expected").read_only().assert_text("old");
        data_dir!().golden("expected").assert_text("new");
    });
    sandbox.put(FILE, "old");
    sandbox.refuses().says("expected different content");
}
