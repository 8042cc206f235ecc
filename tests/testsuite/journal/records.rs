//! Tests the records in a journal, and the pending changes that a review saves.

use crate::support::*;
use datadir_runtime::{Case, DataDir, data_dir, datadir};

#[datadir(
    each = "tests/testsuite/attribute/each/upper/one.*",
    exclude = "*.out",
    golden = "tests/testsuite/attribute/each/upper"
)]
#[test]
fn journaled(case: Case, datadir: DataDir) {
    assert!(datadir.contains("input.txt") && !datadir.contains("absent"));
    for _ in 0..3 {
        datadir.path("one.out");
    }
    case.golden().with_extension("out").assert_text(case.read_to_string().to_uppercase());
    if let Some(key) = child_arg::<Option<String>>() {
        data_dir!().path(key);
    }
}

#[test]
fn records_contain_no_absolute_paths() {
    let sandbox = Sandbox::<String>::with_arg_type().with_copy_of("tests/testsuite/attribute/each");
    sandbox.put("tests/data/input.txt", "");
    sandbox.put("tests/data/100%", "");
    sandbox.given("100%").unchanged_by(|| sandbox.tests("journaled::one").passes());

    sandbox.with_env("DATADIR_JOURNAL", "journal").tests("journaled::one").passes();
    let [file] = &sandbox.join("journal").names()[..] else { panic!("expected exactly one file") };
    let expected = "datadir-journal|1
site|0|datadir-tests||tests/testsuite/journal/records.rs|testsuite::journal::records||tests/testsuite/attribute/each/upper
suite|0|journaled|each|tests/testsuite/attribute/each/upper/one.*
suite|0|journaled|exclude|*.out
test|0|0|attribute|journaled|tests/testsuite/attribute/each/upper/one.in
use|0|input||tests/testsuite/attribute/each/upper/one.in
use|0|contains|input.txt|tests/data/input.txt
use|0|miss|absent|
use|0|input|one.out|tests/testsuite/attribute/each/upper/one.out
use|0|golden|one.out|tests/testsuite/attribute/each/upper/one.out
site|1|datadir-tests||tests/testsuite/journal/records.rs|testsuite::journal::records||
test|1|1|macro|journaled|
use|1|input|100%25|tests/data/100%25
end|0|passed
";
    assert_eq!(sandbox.join("journal").text(file).replace('\t', "|"), expected);
}

#[test]
fn a_journal_that_cannot_be_written_fails_the_test() {
    let sandbox = Sandbox::running(|| drop(data_dir!()));
    sandbox.put("file", "");
    sandbox.with_env("DATADIR_JOURNAL", "file/journal").fails().says("cannot use DATADIR_JOURNAL");
}

#[test]
fn a_review_leaves_the_checkout_unchanged_but_sees_its_pending_changes() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        let tmp = datadir_runtime::tmp_path!();
        tmp.write("kept", "new");
        for _ in 0..2 {
            datadir.golden("tree").assert_tree(&tmp);
            datadir.golden("tree/kept").assert_text("new");
        }
        assert_panics_with("earlier in the run", || {
            datadir.golden("tree/kept").assert_text("other")
        });
        assert_eq!(datadir.record("answer", || "1"), b"1");
        assert_eq!(datadir.record("answer", || "2"), b"1");
        assert_eq!(datadir.read_to_string("tree/kept"), "old");
    });
    sandbox.put("tests/data/tree/kept", "old");
    sandbox.put("tests/data/tree/gone", "old");
    sandbox.with_env("DATADIR_UPDATE", "review").fails().says("needs DATADIR_JOURNAL");
    let output = sandbox
        .with_env("DATADIR_JOURNAL", sandbox.root.join("journal").to_str().unwrap())
        .passes();
    assert_eq!(output.stderr.matches("to be reviewed").count(), 2);
}
